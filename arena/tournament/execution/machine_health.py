"""Tells whether the machine may have caused a bot's faults."""

import shutil
import tempfile
import threading
from time import perf_counter

from arena.core import limits
from arena.core.results import FirstFault, Result
from arena.core.settings import Settings

_SAMPLE_SECONDS = 0.05
_SHORTEST_STALL = 0.25  # shorter delays are normal on a busy machine
_MIN_FREE_DISK = 16 * limits.MB
# The kernel sends SIGKILL when memory runs out. A sandbox or shell reports that as status 137.
_KILLED = ("killed by SIGKILL", "exited with status 137")
_SHORTAGES = ("No space left on device", "Cannot allocate memory", "open files in system")


class StallMonitor:
    """Measures the longest time for which this process could not run.

    It uses the same clock as the time limits, so a pause that stops that clock does not count.
    """

    def __init__(self) -> None:
        self.longest_stall = 0.0
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._measure, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._ended.set()
        self._thread.join()

    def _measure(self) -> None:
        before, has_ended = perf_counter(), False
        while not has_ended:
            has_ended = self._ended.wait(_SAMPLE_SECONDS)
            now = perf_counter()
            self.longest_stall = max(self.longest_stall, now - before - _SAMPLE_SECONDS)
            before = now


def check_disk() -> None:
    folder = tempfile.gettempdir()
    if shutil.disk_usage(folder).free < _MIN_FREE_DISK:
        raise OSError(f"the disk of {folder} is full")


def suspected_machine_failure(
    result: Result, settings: Settings, seconds: float, stall: float
) -> str | None:
    """The reason to think that the machine caused a fault, or None."""
    faults = [fault for player in result.players for fault in player.first_faults]
    ran_out = settings.time_limit and seconds >= settings.time_limit
    has_stalled = stall > max(_SHORTEST_STALL, min(settings.timeout, settings.start_timeout) / 4)
    if has_stalled and (ran_out or any(fault.kind == "timeout" for fault in faults)):
        return f"the machine froze for {stall:.1f} s during a time limit"
    for fault in filter(_suggests_shortage, faults):
        return f"the machine may have run out of memory or space ({fault.cause})"
    return None


def _suggests_shortage(fault: FirstFault) -> bool:
    text = fault.cause + fault.detail
    was_killed = fault.kind == "crash" and any(words in fault.cause for words in _KILLED)
    return was_killed or any(words in text for words in _SHORTAGES)
