"""Reads the CPU time of a process that has ended, on Windows. psutil refuses such a process."""

import ctypes
import sys
from ctypes import wintypes

assert sys.platform == "win32"

_PROCESS_QUERY_LIMITED_INFORMATION = 0x1000
_TICKS_PER_SECOND = 10_000_000

_kernel = ctypes.WinDLL("kernel32")
_kernel.OpenProcess.restype = wintypes.HANDLE


def cpu_seconds(pid: int) -> float:
    """Windows keeps the process, and its `pid`, for as long as its `Popen` exists."""
    handle = wintypes.HANDLE(_kernel.OpenProcess(_PROCESS_QUERY_LIMITED_INFORMATION, False, pid))
    if not handle:
        return 0.0
    times = [ctypes.c_uint64() for _ in ("start", "end", "system", "user")]
    _kernel.GetProcessTimes(handle, *map(ctypes.byref, times))  # a failure leaves them at 0
    _kernel.CloseHandle(handle)
    return (times[2].value + times[3].value) / _TICKS_PER_SECOND
