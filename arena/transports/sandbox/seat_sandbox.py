"""One seat's running sandbox. The seat's programs are started in it, one after another."""

import contextlib
import errno
import json
import os
import select
import socket
import struct
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from arena.core.errors import BotError
from arena.transports.process import os_compat
from arena.transports.process.child import popen
from arena.transports.process.remote_child import RemoteChild, new_pipes
from arena.transports.sandbox.bwrap import NOBODY, bwrap_command, write_etc
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.sandbox.syscall_filter import syscall_filter

_ANSWER_SECONDS = 60.0
_PACKET = 256


class _Message(NamedTuple):
    words: list[bytes]  # none if the supervisor is gone
    sender: int = 0
    descriptor: int | None = None


class Ending(NamedTuple):
    code: int
    cpu_seconds: float
    passed_limit: str = ""  # `memory` or `disk`


class SeatSandbox:
    """Talks to the supervisor. `supervisor_main.py` lists the messages.

    The bot's files are kept in memory, and they last until `close`.
    """

    def __init__(
        self, limits: SandboxLimits, own_bytes: int, home: Path, environment: Mapping[str, str]
    ) -> None:
        """`own_bytes` is the room for the bot's own files, which the caller copies to `folder`."""
        if sys.platform != "linux":
            raise NotImplementedError
        self.limits: SandboxLimits = limits
        self.cpu_seconds: float = 0.0  # of the programs that have ended
        self._user: int | None = NOBODY if os_compat.is_root() else None
        self._has_run: bool = False
        etc = Path(tempfile.mkdtemp(dir=home)) / "etc"
        write_etc(etc)
        with contextlib.ExitStack() as stack:
            channel, far = socket.socketpair(type=socket.SOCK_SEQPACKET)
            self._channel: socket.socket = stack.enter_context(channel)
            channel.setsockopt(socket.SOL_SOCKET, socket.SO_PASSCRED, 1)
            channel.settimeout(_ANSWER_SECONDS)
            with far, tempfile.TemporaryFile(dir=home) as seccomp:
                seccomp.write(syscall_filter())
                seccomp.seek(0)
                passed = (far.fileno(), seccomp.fileno())
                command = bwrap_command(limits, own_bytes, etc, self._user, *passed)
                bwrap = popen(command, home, environment, passed)
            stack.callback(_end, bwrap, channel)
            ready = self._receive()
            if ready.descriptor is None:
                problem = _end(bwrap, channel) or os_compat.describe_exit(bwrap.returncode)
                raise ChildProcessError(f"the sandbox did not start: {problem}")
            stack.callback(os.close, ready.descriptor)
            self._on_close: contextlib.ExitStack = stack.pop_all()
        self.supervisor: int = ready.sender
        self.folder: Path = Path(f"/proc/self/fd/{ready.descriptor}")
        """Where the arena finds what the bot knows as /bot."""

    def start(
        self, command: Sequence[str], environment: Mapping[str, str], port: int
    ) -> tuple[RemoteChild, socket.socket | None, int]:
        """The process, a socket that listens on `port` if that is not 0, and an error number."""
        if sys.platform != "linux":
            raise NotImplementedError
        if self._user and not self._has_run:  # before any of the bot's code could leave a link
            os.chown(self.folder, self._user, self._user)
            for path in self.folder.rglob("*"):
                os.chown(path, self._user, self._user, follow_symlinks=False)
        request = json.dumps({"command": command, "environment": environment, "port": port})
        with new_pipes() as (pipes, far_pipes):
            if self._user:  # or the bot could not open /dev/stderr
                for pipe in far_pipes:
                    os.fchown(pipe, self._user, self._user)
            try:
                socket.send_fds(self._channel, [request.encode()], far_pipes)
            except OSError as error:
                if error.errno == errno.EMSGSIZE:
                    raise OSError(errno.E2BIG, os.strerror(errno.E2BIG)) from None
            here = self._receive()
            if here.words != [b"here"] or (port and here.descriptor is None):
                if self._has_run:
                    raise BotError("crash", "its sandbox ended")
                reason = b" ".join(here.words[1:]).decode() or "too many files may be open"
                raise ChildProcessError(f"the sandbox could not start a process: {reason}")
        self._has_run = True
        listener = None if here.descriptor is None else socket.socket(fileno=here.descriptor)
        _, code = self._receive().words or (b"started", b"0")
        return RemoteChild(here.sender, pipes), listener, int(code)

    def stop_program(self) -> None:
        with contextlib.suppress(OSError):
            self._channel.send(b"stop")

    def ending(self, *, wait: bool) -> Ending | None:
        """How the last program ended. None if it is still running."""
        if sys.platform != "linux":
            raise NotImplementedError
        report = select.poll()
        report.register(self._channel, select.POLLIN)
        if not wait and not report.poll(0):
            return None
        match self._receive().words:
            case [b"ended", code, seconds, *limit]:
                own, self.cpu_seconds = float(seconds) - self.cpu_seconds, float(seconds)
                return Ending(int(code), own, b"".join(limit).decode())
        self._channel.shutdown(socket.SHUT_RDWR)  # a late report must not pass for the next one
        return Ending(-9, 0.0)

    def close(self) -> None:
        self._on_close.close()

    def _receive(self) -> _Message:
        if sys.platform != "linux":
            raise NotImplementedError
        try:
            text, enclosed, _, _ = self._channel.recvmsg(_PACKET, _PACKET, socket.MSG_CMSG_CLOEXEC)
        except (ConnectionError, TimeoutError):
            return _Message([])
        numbers = {kind: struct.unpack_from("i", data)[0] for _, kind, data in enclosed}
        sender = numbers.get(socket.SCM_CREDENTIALS, 0)
        return _Message(text.split(), sender, numbers.get(socket.SCM_RIGHTS))


def _end(bwrap: subprocess.Popen[bytes], channel: socket.socket) -> str:
    """End the sandbox, and give the last line of its error output."""
    if bwrap.returncode is not None:
        return ""
    channel.shutdown(socket.SHUT_RDWR)
    try:
        _, errors = bwrap.communicate(timeout=_ANSWER_SECONDS)
    except subprocess.TimeoutExpired:
        os_compat.kill_group(bwrap.pid)
        _, errors = bwrap.communicate()
    return errors.decode(errors="replace").strip().rpartition("\n")[2]
