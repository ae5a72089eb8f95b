"""Tells whether a bot's faults may have been the host's doing."""

import shutil
import tempfile
import threading
from time import perf_counter

from arena.core import limits
from arena.core.results import FirstFault, Result
from arena.core.settings import Settings

_BEAT_SECONDS = 0.05
_SHORTEST_STALL = 0.25  # less is a busy machine's ordinary delay
_LEAST_DISK = 16 * limits.MB
# How the kernel ends a process when memory runs out; a sandbox or shell passes it on as 137.
_KILLED = ("killed by SIGKILL", "exited with status 137")
_SHORTAGES = ("No space left on device", "Cannot allocate memory", "open files in system")


class Pulse:
    """Measures the longest time that this process was not let run: suspended, or swapped out.

    It reads the clock of the deadlines, so a sleep that stops them too does not count.
    """

    def __init__(self) -> None:
        self.longest_stall = 0.0
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._beat, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._ended.set()
        self._thread.join()

    def _beat(self) -> None:
        before, has_ended = perf_counter(), False
        while not has_ended:
            has_ended = self._ended.wait(_BEAT_SECONDS)
            now = perf_counter()
            self.longest_stall = max(self.longest_stall, now - before - _BEAT_SECONDS)
            before = now


def check_disk() -> None:
    folder = tempfile.gettempdir()
    if shutil.disk_usage(folder).free < _LEAST_DISK:
        raise OSError(f"the disk of {folder} is full")


def doubt(result: Result, settings: Settings, seconds: float, stall: float) -> str | None:
    """Why the match may not have been fair, if there is a reason."""
    faults = [fault for player in result.players for fault in player.first_faults]
    ran_out = settings.time_limit and seconds >= settings.time_limit
    has_stalled = stall > max(_SHORTEST_STALL, min(settings.timeout, settings.start_timeout) / 4)
    if has_stalled and (ran_out or any(fault.kind == "timeout" for fault in faults)):
        return f"the machine stood still for {stall:.1f} s while a clock ran"
    for fault in filter(_smells_of_shortage, faults):
        return f"the machine may have run out of memory or space ({fault.cause})"
    return None


def _smells_of_shortage(fault: FirstFault) -> bool:
    text = fault.cause + fault.detail
    was_killed = fault.kind == "crash" and any(words in fault.cause for words in _KILLED)
    return was_killed or any(words in text for words in _SHORTAGES)
