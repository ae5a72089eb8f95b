"""Errors in the user's input, and faults of bots. Any other exception is the arena's failure."""

from collections.abc import Callable, Iterable
from os import PathLike
from typing import Literal, get_args

import msgspec

FaultKind = Literal["timeout", "error", "invalid", "crash"]
FAULT_KINDS: tuple[FaultKind, ...] = get_args(FaultKind)


Warn = Callable[[str], None]
"""Shows the user a warning about input that can still be used."""


class InputError(Exception):
    """A file, setting or name that cannot be used. The message says where, and what to do."""

    def __init__(
        self, problem: str, file: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(problem, file, line)
        self.problem = problem
        self.file = file
        self.line = line

    def in_file(self, file: str | PathLike[str]) -> "InputError":
        """Adds the file name to an error from a reader that was given only the text."""
        return InputError(self.problem, file, self.line)

    def __str__(self) -> str:
        place = [str(self.file)] if self.file else []
        if self.line:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.problem}" if place else self.problem


class Fault(msgspec.Struct, frozen=True, omit_defaults=True):
    """Something that a bot did wrong: a one-line cause, and its traceback if it has one."""

    kind: FaultKind
    cause: str
    detail: str = ""


class BotError(Exception):
    """Ends a request with a fault. If `final` is true, the bot also drops out of the match."""

    def __init__(self, kind: FaultKind, cause: str, detail: str = "", *, final: bool = False):
        super().__init__(cause)
        self.fault = Fault(kind, cause, detail)
        self.final = final or kind == "crash"


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Returns a sentence that suggests the most similar choice, or "" if none is similar."""
    import difflib

    nearest = difflib.get_close_matches(word, list(choices), n=1)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""
