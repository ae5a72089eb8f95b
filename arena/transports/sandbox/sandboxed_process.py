"""A process in a sandbox. The arena's child is bubblewrap, so the supervisor reports on the bot."""

import contextlib
import errno
import os
import signal
import socket
import struct
import sys
from collections.abc import Callable, Mapping, Sequence

import psutil

from arena.core.transport import Output
from arena.transports.process import os_compat
from arena.transports.process.child import Process, launch_error, not_installed, popen
from arena.transports.sandbox.bwrap import SeatSandbox

_START_SECONDS = 60.0
_PACKET = 256


class SandboxedProcess(Process):
    """Returns once the bot runs, so that setting up the sandbox costs none of its time."""

    _channel: socket.socket  # to the supervisor

    def __init__(
        self,
        command: Sequence[str],
        output: Output,
        seat_sandbox: SeatSandbox,
        environment: Mapping[str, str],
        on_stop: Callable[[Process], None],
        port: int,
    ) -> None:
        self._seat_sandbox = seat_sandbox
        self._port = port
        self._bot: psutil.Process | None = None
        self._out_of_memory = False
        super().__init__(command, output, seat_sandbox.folder, environment, on_stop)
        try:
            self._await_start(command[0])
        except BaseException:
            self.stop()
            raise

    @property
    def ending(self) -> str:
        if self._out_of_memory:
            return f"used more than {self._seat_sandbox.limits.memory_mb} MB of memory"
        return super().ending

    def interrupt(self) -> bool:
        if sys.platform == "linux" and self._bot:
            with contextlib.suppress(psutil.NoSuchProcess):
                self._bot.send_signal(signal.SIGUSR1)
                return True
        return False

    def cpu_so_far(self) -> float:
        if self._bot and self.child.returncode is None:
            with contextlib.suppress(psutil.Error):
                self.cpu_seconds = sum(self._bot.cpu_times()[:4])
        return self.cpu_seconds

    def stop(self) -> None:
        super().stop()
        self._channel.close()
        if self.listener:
            self.listener.close()

    def _launch(
        self, command: Sequence[str], environment: Mapping[str, str] | None
    ) -> os_compat.Child:
        if sys.platform != "linux":
            raise NotImplementedError
        self._seat_sandbox.hand_over()
        self._channel, far = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._channel.setsockopt(socket.SOL_SOCKET, socket.SO_PASSCRED, 1)
        with far:
            words = self._seat_sandbox.command(command, far.fileno(), self._port)
            try:
                return popen(words, self._seat_sandbox.folder.parent, environment, [far.fileno()])
            except OSError as error:
                self._channel.close()
                raise (
                    launch_error(command[0], error) if error.errno == errno.E2BIG else error
                ) from None

    def _await_start(self, program: str) -> None:
        if sys.platform != "linux":
            raise NotImplementedError
        if user := self._seat_sandbox.user:  # or the bot could not open /dev/stderr
            for pipe in (self._stdin, self._stdout, self._stderr):
                os.fchown(pipe.fileno(), user, user)
        self._channel.settimeout(_START_SECONDS)
        try:
            self._channel.send(b"!")
            said, enclosed, _, _ = self._channel.recvmsg(_PACKET, _PACKET, socket.MSG_CMSG_CLOEXEC)
        except (ConnectionError, TimeoutError):
            said = b""
        if said != b"here":  # none of the bot's code has run, so the failure is the machine's
            self.stop()
            last_line = self.stderr_tail.decode(errors="replace").strip().rpartition("\n")[2]
            raise ChildProcessError(f"the sandbox did not start: {last_line or self.ending}")
        numbers = {kind: struct.unpack_from("i", data)[0] for _, kind, data in enclosed}
        with contextlib.suppress(psutil.NoSuchProcess):
            self._bot = psutil.Process(numbers[socket.SCM_CREDENTIALS])
        if socket.SCM_RIGHTS in numbers:
            self.listener = socket.socket(fileno=numbers[socket.SCM_RIGHTS])
            self.listener.setblocking(False)
        elif self._port:
            raise ChildProcessError("the sandbox's port was lost: too many files are open")
        if code := int(self._channel.recv(_PACKET).partition(b" ")[2] or 0):
            error = OSError(code, os.strerror(code))
            if isinstance(error, FileNotFoundError) and not self._has_own(program):
                raise not_installed(program)
            raise launch_error(program, error)
        self._channel.setblocking(False)

    def _has_own(self, program: str) -> bool:
        return os.path.lexists(
            self._seat_sandbox.folder / program.removeprefix(f"{self._seat_sandbox.source}/")
        )

    def _reap(self, *, wait: bool = False) -> bool:
        if self.child.returncode is None and os_compat.reap(self.child, wait=wait) is not None:
            with contextlib.suppress(OSError):  # a supervisor that was killed sends nothing
                match self._channel.recv(_PACKET).split():
                    case [b"ended", b"memory", _]:
                        self._out_of_memory, self.child.returncode = True, 1
                    case [b"ended", code, seconds]:
                        self.child.returncode, self.cpu_seconds = int(code), float(seconds)
        return self.child.returncode is not None
