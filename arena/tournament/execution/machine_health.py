"""Measures whether the machine ran out of disk space or memory during a match."""

import contextlib
import shutil
import tempfile
from pathlib import Path

from arena.core import limits
from arena.core.results import Result
from arena.transports.process.os_compat import describe_exit

_MIN_FREE_DISK = 16 * limits.MB
_KERNEL_COUNTERS = Path("/proc/vmstat")  # its count includes the kills for a cgroup's limit
_KILLED = describe_exit(-9)  # a kill for passing a sandbox's limit is described differently


def check_disk() -> None:
    folder = tempfile.gettempdir()
    if shutil.disk_usage(folder).free < _MIN_FREE_DISK:
        raise OSError(f"the disk of {folder} is full")


def out_of_memory_kills() -> int:
    """How many processes the kernel has killed to free memory. It is 0 if that is not known."""
    with contextlib.suppress(OSError, ValueError):
        words = _KERNEL_COUNTERS.read_text().split()
        return int(words[words.index("oom_kill") + 1])
    return 0


def may_have_lost_a_bot_for_memory(result: Result, kills_before: int) -> bool:
    """The counter does not say who was killed, so this is only a suspicion."""
    causes = (fault.cause for player in result.players for fault in player.first_faults)
    return any(_KILLED in cause for cause in causes) and out_of_memory_kills() > kills_before
