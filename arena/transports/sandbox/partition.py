"""Turns a fork of a sandboxed template into one seat's sandbox, equal to bubblewrap's. Linux only.

bubblewrap has built the template's (`Cell.template_command`), and with it all that is read-only.
Whatever a bot could change, or meet another in, is made anew here. The fork stays outside, as
bubblewrap would. Its child is the warden, whose child is the bot.
"""

import ctypes
import fcntl
import os
import signal
import socket
import struct
import sys
from pathlib import Path

from arena.transports.sandbox import supervisor_main

assert sys.platform == "linux"

_LIBC = ctypes.CDLL(None, use_errno=True)
# From the kernel's headers.
_NEW_MOUNTS, _NEW_UTS, _NEW_IPC, _NEW_PIDS, _NEW_NET = 1 << 17, 1 << 26, 1 << 27, 1 << 29, 1 << 30
_READ_ONLY, _NO_SUID, _NO_DEV, _NO_EXEC, _REMOUNT = 1, 2, 4, 8, 32
_BIND, _MOVE, _RECURSIVE, _PRIVATE = 1 << 12, 1 << 13, 1 << 14, 1 << 18
_DETACH = 2
_SET_DEATH_SIGNAL, _SET_DUMPABLE = 1, 4
_CAPABILITY_VERSION, _SETGID_AND_SETUID = 0x20080522, 1 << 6 | 1 << 7
_SET_INTERFACE_FLAGS, _UP = 0x8914, 1

_FOLDER = "/bot"  # in the template, the folder that holds all matches
_STAGE = "/dev/shm"  # where a mount is prepared; it is replaced last


def call(function: str, *arguments: str | bytes | int | None) -> int:
    """One of the C library, for which Python has none."""
    words = [os.fsencode(one) if isinstance(one, str) else one for one in arguments]
    wide = [ctypes.c_ulong(word) if isinstance(word, int) else word for word in words]
    if (result := int(getattr(_LIBC, function)(*wide))) < 0:
        raise OSError(ctypes.get_errno(), f"{function}: {os.strerror(ctypes.get_errno())}")
    return result


def enter(folder: str, temp: str, user: int) -> None:
    """Returns as process 1 of the sandbox. The paths are below the folder of all matches."""
    call("prctl", _SET_DEATH_SIGNAL, signal.SIGKILL)
    call("unshare", _NEW_MOUNTS | _NEW_UTS | _NEW_IPC | _NEW_PIDS | _NEW_NET)
    if first := os.fork():
        os.closerange(3, 64)
        code = os.waitstatus_to_exitcode(os.waitpid(first, 0)[1])
        os._exit(code if code >= 0 else 128 - code)
    call("prctl", _SET_DEATH_SIGNAL, signal.SIGKILL)
    _mount_own(f"{_FOLDER}/{folder}", f"{_FOLDER}/{temp}")
    with socket.socket() as handle:
        fcntl.ioctl(handle, _SET_INTERFACE_FLAGS, struct.pack("16sH22x", b"lo", _UP))
    _keep_capabilities(_SETGID_AND_SETUID if user else 0)


def start_bot(channel: int, user: int, memory_mb: int, processes: int, file_mb: int) -> None:
    """Returns in the bot's process, having done by hand what starting a program there does."""
    handlers = {number: signal.getsignal(number) for number in supervisor_main.RESET_SIGNALS}
    started = supervisor_main.guard(channel, user, 0, memory_mb, processes, file_mb)
    _keep_capabilities(0)  # its new user namespace gave it all
    call("prctl", _SET_DUMPABLE, 1)  # or as another user it could not read its own /proc
    for number, handler in handlers.items():
        signal.signal(number, handler)
    os.chdir(_FOLDER)
    os.close(started)


def _mount_own(folder: str, temp: str) -> None:
    _mount(None, "/", _RECURSIVE | _PRIVATE)
    _mount(temp, "/scratch", _BIND)
    _mount(folder, _STAGE, _BIND)
    _put_in_place_of(_FOLDER)

    if shown := list(Path("/tmp").iterdir()):  # tools that are installed there
        _mount("tmpfs", _STAGE, _NO_SUID | _NO_DEV, "mode=1777")
        for path in shown:
            _show(path, Path(_STAGE, path.name))
        _put_in_place_of("/tmp")
    else:
        _mount("/scratch", "/tmp", _BIND)

    inert = _NO_SUID | _NO_DEV | _NO_EXEC
    _mount("proc", _STAGE, inert)
    _put_in_place_of("/proc")
    for control in ("/proc/sys", "/proc/sysrq-trigger", "/proc/irq", "/proc/bus"):
        if Path(control).exists():
            _mount(control, control, _BIND)
            _mount(None, control, _REMOUNT | _BIND | _READ_ONLY | inert)

    call("umount2", "/dev/pts", _DETACH)
    _mount("devpts", "/dev/pts", _NO_SUID | _NO_EXEC, "newinstance,ptmxmode=0666,mode=620")
    _mount("tmpfs", "/dev/shm", _NO_SUID | _NO_DEV, "mode=1777")


def _show(path: Path, twin: Path) -> None:
    if path.is_symlink():
        twin.symlink_to(path.readlink())
    else:
        twin.mkdir() if path.is_dir() else twin.touch()
        _mount(str(path), str(twin), _BIND | _RECURSIVE)


def _put_in_place_of(place: str) -> None:
    """What was there is gone, not just covered."""
    call("umount2", place, _DETACH)
    _mount(_STAGE, place, _MOVE)


def _mount(source: str | None, place: str, flags: int, options: str | None = None) -> None:
    """`source` is a path, or the type of a new file system."""
    call("mount", source, place, source, flags, options)


def _keep_capabilities(kept: int) -> None:
    header = struct.pack("Ii", _CAPABILITY_VERSION, 0)
    call("capset", header, struct.pack("6I", kept, kept, 0, 0, 0, 0))
