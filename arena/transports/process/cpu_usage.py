"""Measures the CPU time of a process and all its descendants. It finds them only on Linux.

psutil would read every process of the machine to find the descendants. That takes too long for
something that is done many times while a bot thinks.
"""

import contextlib
import ctypes
import functools
import os
import sys
import time
from pathlib import Path
from typing import NamedTuple


class CpuUsage(NamedTuple):
    pids: list[int]
    seconds: float  # with that of descendants that have ended
    is_runnable: bool  # a thread is running, or is waiting only for a free core


def measure(top: int, *, is_helper: bool = False) -> CpuUsage:
    """If `top` is a helper process of the arena's, only its descendants count."""
    pids, counted, seconds, is_runnable = [top], [], 0.0, False
    for pid in pids:
        with contextlib.suppress(OSError, ValueError):  # it has just ended
            seconds += _seconds_of_ended_children(pid)
            threads = list(Path(f"/proc/{pid}/task").iterdir())
            if pid != top or not is_helper:
                counted.append(pid)
                seconds += _own_seconds(pid)
                is_runnable = is_runnable or any(_stat(one)[:1] == [b"R"] for one in threads)
            for thread in threads:
                pids += map(int, _read(thread / "children").split())
    return CpuUsage(counted, seconds, is_runnable)


def _read(path: Path) -> bytes:
    with contextlib.suppress(OSError):
        return path.read_bytes()
    return b""


def _stat(folder: Path) -> list[bytes]:
    """The fields after the name, which may contain spaces. See `man 5 proc_pid_stat`."""
    return _read(folder / "stat").rpartition(b")")[2].split()


if sys.platform == "linux":
    _libc = functools.cache(lambda: ctypes.CDLL(None))

    def _seconds_of_ended_children(pid: int) -> float:
        return sum(map(int, _stat(Path(f"/proc/{pid}"))[13:15])) / os.sysconf("SC_CLK_TCK")

    def _own_seconds(pid: int) -> float:
        """/proc counts in steps of 10 ms, which is too coarse for a short time limit."""
        clock = ctypes.c_int()
        if _libc().clock_getcpuclockid(pid, ctypes.byref(clock)):
            return 0.0
        return time.clock_gettime(clock.value)

else:

    def _seconds_of_ended_children(pid: int) -> float:
        raise ProcessLookupError

    def _own_seconds(pid: int) -> float:
        raise ProcessLookupError
