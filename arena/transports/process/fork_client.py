"""A Python worker that is forked from a template, which is far quicker than starting Python.

`python/template.py` is the other end. Where there can be no fork, the worker is started afresh.
"""

import contextlib
import marshal
import os
import select
import signal
import socket
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO

from arena.core.transport import Output
from arena.transports.process import cleanup, os_compat
from arena.transports.process.child import Process, popen, python_command
from arena.transports.sandbox.bwrap import SeatSandbox

_ANSWER_SECONDS = 60.0
_PACKET = 256
_ROOM_FOR_A_MARK = "-" * 64
# These take effect when Python starts, so workers share a template only if they agree on them.
_READ_AT_START = ("PYTHON", "LANG", "LC_", "LD_", "TZ", "HOME", "MALLOC_", "OMP_", "OPENBLAS_")
_PRELOADED = sys.stdlib_module_names | {"numpy"}


class Forked(Process):
    """`command` starts the same worker, for the driver that `driver` names."""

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
    ) -> os_compat.Child:
        child = fork(self._driver, self._folder, environment or {})
        return child or super()._launch(command, environment)

    def _reap(self, *, wait: bool = False) -> bool:
        if self.child.returncode is None:
            self.cpu_seconds = reap(self.child, wait=wait) or self.cpu_seconds
        return self.child.returncode is not None


def fork(
    driver: str,
    folder: Path,
    environment: Mapping[str, str],
    seat_sandbox: SeatSandbox | None = None,
    inherited: Sequence[int] = (),
) -> os_compat.Child | None:
    """None if that cannot be done. In a cell, `inherited` is the warden's end of its socket."""
    with contextlib.suppress(OSError):
        if _is_as_good(folder, environment):
            template = _template(driver, environment, seat_sandbox)
            if template.is_usable:
                order = (
                    str(folder),
                    dict(environment),
                    seat_sandbox.terms() if seat_sandbox else None,
                )
                return template.fork(
                    marshal.dumps(order), environment[cleanup.MATCH_ENV_VAR], inherited
                )
    return None


def reap(child: os_compat.Child, *, wait: bool) -> float | None:
    """As `system.reap`, for a child that may be a fork."""
    return child.reap(wait=wait) if isinstance(child, _Fork) else os_compat.reap(child, wait=wait)


def _is_as_good(folder: Path, environment: Mapping[str, str]) -> bool:
    """Not if the seat has an import path of its own, or a module that a loaded one would hide."""
    paths = (environment.get("PYTHONPATH") or "/").split(os.pathsep)
    return (
        os_compat.FORKS
        and all(path.startswith("/") for path in paths)
        and _PRELOADED.isdisjoint(_module_names(folder))
    )


def _module_names(top: Path) -> Iterator[str]:
    """At any depth, since a bot may put any of its folders on the import path."""
    folders = [str(top)]
    for folder in folders:
        with os.scandir(folder) as entries:
            for entry in entries:
                yield entry.name.removesuffix(".py")
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)


class _Template:
    """Its process ends once it has been replaced and its last fork is forgotten."""

    def __init__(
        self, driver: str, environment: Mapping[str, str], seat_sandbox: SeatSandbox | None
    ) -> None:
        self.premises = _premises(environment, seat_sandbox)
        self.is_usable = True
        self._first_match: str | None = None  # that it has forked for
        self._requests, far = socket.socketpair(type=socket.SOCK_SEQPACKET)
        weakref.finalize(self, self._requests.close)
        with far:
            module = "arena.transports.python.fork_server_main"
            command = [*python_command(module), str(far.fileno()), driver]
            command = seat_sandbox.template_command(command) if seat_sandbox else command
            # Every fork can read what the template began with.
            shared = {**environment, cleanup.MATCH_ENV_VAR: _ROOM_FOR_A_MARK, "ARENA_BOT_SEED": ""}
            self._child = popen(command, Path("/"), shared, [far.fileno()])
        weakref.finalize(self, _end, self._child, os.getpid())

    def is_lost(self) -> bool:
        return self.is_usable and self._child.poll() is not None

    def fork(self, order: bytes, match: str, inherited: Sequence[int]) -> "_Fork":
        # A single match would lose more by the further imports than it gains.
        request = b"fork" if self._first_match in (None, match) else b"fork warm"
        with contextlib.ExitStack() as ours, contextlib.ExitStack() as theirs:
            far, near = [], []
            for our_mode in ("wb", "rb", "rb"):
                reading, writing = os.pipe()
                own, other = (writing, reading) if our_mode == "wb" else (reading, writing)
                near.append(ours.enter_context(os.fdopen(own, our_mode, buffering=0)))
                theirs.callback(os.close, other)
                far.append(other)
            said, enclosed = self.ask(request, [*far, *inherited], order)
            if not enclosed:
                self.is_usable = self._first_match is not None  # else this machine forbids it
                raise ChildProcessError
            self._first_match = self._first_match or match
            ours.pop_all()
        return _Fork(self, int(said), enclosed[0], near)

    def ask(
        self, request: bytes, descriptors: Sequence[int] = (), order: bytes = b""
    ) -> tuple[bytes, list[int]]:
        """Each has a socket of its own, so neither threads nor Ctrl-C can mix up the answers."""
        if sys.platform != "linux":
            raise NotImplementedError
        channel, far = socket.socketpair()
        with channel, contextlib.suppress(ConnectionError, TimeoutError):
            with far:
                socket.send_fds(self._requests, [request], [far.fileno(), *descriptors])
            channel.settimeout(_ANSWER_SECONDS)
            if order:
                channel.sendall(order)
                channel.shutdown(socket.SHUT_WR)
            said, enclosed, _, _ = socket.recv_fds(channel, _PACKET, 1)
            for descriptor in enclosed:
                os.set_inheritable(descriptor, False)
            return said, enclosed
        return b"", []


def _end(template: subprocess.Popen[bytes], owner: int) -> None:
    if owner == os.getpid():
        with template:
            if template.poll() is None:
                os_compat.kill_group(template.pid)


def _premises(
    environment: Mapping[str, str], seat_sandbox: SeatSandbox | None
) -> tuple[object, ...]:
    """What a template is bound to from its start."""
    early = sorted(item for item in environment.items() if item[0].startswith(_READ_AT_START))
    return sys.executable, seat_sandbox and seat_sandbox.matches_folder, early


_templates: dict[tuple[int, str, bool], _Template] = {}
_lock = threading.Lock()


def _template(
    driver: str, environment: Mapping[str, str], seat_sandbox: SeatSandbox | None
) -> _Template:
    key = (os.getpid(), driver, bool(seat_sandbox))
    with _lock:
        kept = _templates.get(key)
        if not kept or kept.is_lost() or kept.premises != _premises(environment, seat_sandbox):
            _templates[key] = _Template(driver, environment, seat_sandbox)
        return _templates[key]


class _Fork:
    """Its parent is the template, which reaps it only when asked, so its id is not used again."""

    def __init__(
        self, template: _Template, pid: int, pidfd: int, pipes: Sequence[IO[bytes]]
    ) -> None:
        if sys.platform != "linux":
            raise NotImplementedError
        self.pid: int = pid
        self.returncode: int | None = None
        self.stdin, self.stdout, self.stderr = pipes
        self._template = template
        self._pidfd = pidfd
        self._ending = select.poll()
        self._ending.register(pidfd, select.POLLIN)

    def send_signal(self, number: int) -> None:
        if self.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def reap(self, *, wait: bool) -> float | None:
        if sys.platform != "linux":
            raise NotImplementedError
        if not self._ending.poll(None if wait else 0):
            return None
        said, _ = self._template.ask(b"reap %d" % self.pid)
        # Nobody can tell how it ended if the template was killed, as when memory runs out.
        code, seconds = said.split() or (-signal.SIGKILL, 0)
        self.returncode = int(code)
        os.close(self._pidfd)
        return float(seconds)
