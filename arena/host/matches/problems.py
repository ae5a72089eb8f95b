"""What goes wrong on the server's side. Staff see it, and the work is tried again later."""

import contextlib
import re
import threading
import time
from typing import NamedTuple

from arena.core import limits
from arena.core.errors import Warn
from arena.core.text import one_line
from arena.host.records import Clock

_FIRST_PAUSE_SECONDS = 1.0
_LONGEST_PAUSE_SECONDS = 30.0
# This advice is for `arena tournament`. The server tries again by itself.
_RUN_AGAIN = re.compile(r"\s[^.]*un the same command again[^.]*\.$")


class Problem(NamedTuple):
    what: str  # such as "Upload 12"
    cause: str
    since: float
    tries: int


class Problems:
    """Any thread may use it."""

    def __init__(self, clock: Clock, warn: Warn) -> None:
        self._clock = clock
        self._warn = warn
        self._lock = threading.Lock()
        self._open: dict[str, tuple[Problem, float]] = {}

    def failed(self, what: str, error: BaseException) -> None:
        cause = _cause(error)
        with self._lock:
            before = self._open[what][0] if what in self._open else None
            since, tries = (before.since, before.tries + 1) if before else (self._clock(), 1)
            pause = min(_FIRST_PAUSE_SECONDS * 2 ** min(tries - 1, 10), _LONGEST_PAUSE_SECONDS)
            self._open[what] = Problem(what, cause, since, tries), time.monotonic() + pause
        if not before or before.cause != cause:
            self._log(f"{what} failed, and will be tried again: {cause}")

    def gave_up(self, what: str, error: BaseException, outcome: str) -> None:
        self._log(f"{what} failed too often: {_cause(error).rstrip('.')}. {outcome}")

    def solved(self, what: str) -> None:
        with self._lock:
            self._open.pop(what, None)

    def may_try(self, what: str) -> bool:
        with self._lock:
            return what not in self._open or time.monotonic() >= self._open[what][1]

    def open(self) -> list[Problem]:
        with self._lock:
            return [problem for problem, _ in self._open.values()]

    def _log(self, text: str) -> None:
        with contextlib.suppress(OSError):  # the log may be on the disk that is full
            self._warn(text)


def _cause(error: BaseException) -> str:
    return one_line(_RUN_AGAIN.sub("", str(error)) or type(error).__name__, limits.CAUSE_CHARS)
