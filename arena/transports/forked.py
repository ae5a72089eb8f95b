"""A Python worker that is forked from a template, which is far quicker than starting Python."""

import atexit
import contextlib
import marshal
import os
import select
import signal
import socket
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from arena.core.transport import Output
from arena.transports import janitor, system
from arena.transports.process import Process, popen, python_command

_START_SECONDS = 60.0
_ROOM_FOR_A_MARK = "-" * 64
# These take effect when Python starts, so workers share a template only if they agree on them.
_READ_AT_START = ("PYTHON", "LANG", "LC_", "LD_", "TZ", "HOME", "MALLOC_", "OMP_", "OPENBLAS_")


class Forked(Process):
    """If it cannot be forked, `command` starts the same worker, or shows what is wrong."""

    def __init__(
        self,
        command: Sequence[str],
        output: Output,
        folder: Path,
        environment: Mapping[str, str],
        on_stop: Callable[[Process], None],
        driver: str,
    ) -> None:
        self._driver = driver
        super().__init__(command, output, folder, environment, on_stop)

    def _launch(
        self, command: Sequence[str], environment: Mapping[str, str] | None
    ) -> system.Child:
        if environment and _can_fork(environment):
            with contextlib.suppress(OSError):
                return _Fork(_template(self._driver, environment), self._folder, environment)
        return super()._launch(command, environment)

    def _reap(self, *, wait: bool = False) -> bool:
        child = self.child
        if not isinstance(child, _Fork):
            return super()._reap(wait=wait)
        if child.returncode is None:
            self.cpu_seconds = child.reap(wait=wait) or self.cpu_seconds
        return child.returncode is not None


class _Template:
    def __init__(self, driver: str, environment: Mapping[str, str]) -> None:
        self.requests, far = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with far:
            command = [*python_command("arena.transports.python.template"), str(far.fileno())]
            unmarked = {**environment, janitor.MARK: _ROOM_FOR_A_MARK}
            self.child = popen([*command, driver], Path("/"), unmarked, [far.fileno()])
        atexit.register(self._close)

    def _close(self) -> None:
        with self.requests, self.child:
            self.child.kill()


_templates: dict[tuple[object, ...], _Template] = {}
_lock = threading.Lock()


def _template(driver: str, environment: Mapping[str, str]) -> _Template:
    early = sorted(item for item in environment.items() if item[0].startswith(_READ_AT_START))
    key = (os.getpid(), sys.executable, driver, *early)
    with _lock:
        if key not in _templates or _templates[key].child.poll() is not None:
            _templates[key] = _Template(driver, environment)
        return _templates[key]


def _can_fork(environment: Mapping[str, str]) -> bool:
    """macOS's own libraries may crash after a fork. A relative import path is the seat's own."""
    paths = (environment.get("PYTHONPATH") or "/").split(os.pathsep)
    return sys.platform == "linux" and all(path.startswith("/") for path in paths)


class _Fork:
    """The template is its parent, and so tells how it ended."""

    pid: int

    def __init__(self, template: _Template, folder: Path, environment: Mapping[str, str]) -> None:
        if sys.platform != "linux":
            raise NotImplementedError
        self.returncode: int | None = None
        with contextlib.ExitStack() as ours:
            with contextlib.ExitStack() as theirs:
                far, near = [], []
                for our_mode in ("wb", "rb", "rb"):
                    reading, writing = os.pipe()
                    own, other = (writing, reading) if our_mode == "wb" else (reading, writing)
                    near.append(ours.enter_context(os.fdopen(own, our_mode, buffering=0)))
                    theirs.callback(os.close, other)
                    far.append(other)
                channel, far_channel = socket.socketpair()
                ours.enter_context(channel)
                far.append(theirs.enter_context(far_channel).fileno())
                socket.send_fds(template.requests, [b"!"], far)
            channel.settimeout(_START_SECONDS)
            channel.sendall(marshal.dumps((str(folder), dict(environment))))
            channel.shutdown(socket.SHUT_WR)
            self._channel = ours.enter_context(channel.makefile("rb", buffering=0))
            if not (line := self._channel.readline()):
                raise ChildProcessError
            channel.settimeout(None)
            channel.close()  # the file keeps it open
            ours.pop_all()
        self.pid = int(line)
        self.stdin, self.stdout, self.stderr = near
        self._ending = select.poll()
        self._ending.register(self._channel, select.POLLIN)

    def send_signal(self, number: int) -> None:
        if self.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def reap(self, *, wait: bool) -> float | None:
        """As `system.reap`. It is only ever awaited once it has been killed."""
        if sys.platform != "linux":
            raise NotImplementedError
        if not (wait or self._ending.poll(0)):
            return None
        said = []
        with self._channel, contextlib.suppress(ConnectionError):
            said = self._channel.readline().split()
        if said:
            self.returncode = int(said[0])
            return float(said[1])
        self.send_signal(signal.SIGKILL)
        self.returncode = -signal.SIGKILL
        if not wait:  # no bot is to blame for that
            raise ChildProcessError("the process that starts Python bots was killed")
        return None
