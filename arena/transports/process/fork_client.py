"""Gets a Python bot's process from a fork server, which is much quicker than starting Python.

`python/fork_server_main.py` is the other end. Where a fork fails, or would differ from a newly
started Python, a new Python is started instead.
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
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import IO

from arena.core.transport import Output
from arena.transports.process import cleanup, os_compat
from arena.transports.process.child import Process, popen, python_command
from arena.transports.process.cpu_usage import CpuUsage, measure
from arena.transports.process.remote_child import RemoteChild, new_pipes

_SERVER_MODULE = "arena.transports.python.fork_server_main"
_ANSWER_SECONDS = 60.0
# These variables take effect when Python starts, so a fork cannot change them.
_READ_AT_START = ("PYTHON", "LANG", "LC_", "LD_", "TZ", "HOME", "MALLOC_", "OMP_", "OPENBLAS_")
_PRELOADED = sys.stdlib_module_names | {"numpy"}


class ForkedProcess(Process):
    """A bot process for `driver`. `command` starts the same process if there can be no fork."""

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
        with contextlib.suppress(OSError):
            if environment and _can_fork(self._folder, environment):
                return _server_for(self._driver, environment).fork(self._folder, environment)
        return super()._launch(command, environment)

    def _measure(self) -> CpuUsage:
        if isinstance(self.child, _Fork):  # the reaper also has the processes that left the bot
            return measure(self.child.reaper, is_helper=True)
        return super()._measure()

    def _reap(self, *, wait: bool = False) -> bool:
        if isinstance(self.child, _Fork) and self.child.returncode is None:
            self.cpu_seconds = self.child.reap(wait=wait) or self.cpu_seconds
            return self.child.returncode is not None
        return super()._reap(wait=wait)


def _can_fork(folder: Path, environment: Mapping[str, str]) -> bool:
    """Not with a relative import path, or if a loaded module would hide a module of the bot's."""
    paths = (environment.get("PYTHONPATH") or "/").split(os.pathsep)
    # At any depth, since a bot may put any of its folders on the import path.
    names = (name for _, folders, files in os.walk(folder) for name in (*folders, *files))
    return (
        os_compat.CAN_FORK
        and all(path.startswith("/") for path in paths)
        and _PRELOADED.isdisjoint(name.removesuffix(".py") for name in names)
    )


class _ForkServer:
    """Its process ends when this object is no longer used."""

    def __init__(self, driver: str, environment: Mapping[str, str]) -> None:
        self.startup_key = _startup_key(environment)
        self._first_match = environment[cleanup.MATCH_ENV_VAR]
        self._requests, far = socket.socketpair(type=socket.SOCK_SEQPACKET)
        weakref.finalize(self, self._requests.close)
        with far:
            command = [*python_command(_SERVER_MODULE), str(far.fileno()), driver]
            # Every fork can read these, and the server must outlive the cleanup of this match.
            shared = {**environment, cleanup.MATCH_ENV_VAR: "", "ARENA_BOT_SEED": ""}
            self.process = popen(command, Path("/"), shared, [far.fileno()])
        weakref.finalize(self, _end_server, self.process, os.getpid())

    def fork(self, folder: Path, environment: Mapping[str, str]) -> "_Fork":
        """Each request has its own socket, so neither threads nor Ctrl-C can mix up the answers."""
        if sys.platform != "linux":
            raise NotImplementedError
        # Importing numpy in advance saves time only if there is more than one match.
        is_first = environment[cleanup.MATCH_ENV_VAR] == self._first_match
        with contextlib.ExitStack() as on_failure, new_pipes() as (pipes, far_pipes):
            channel, far = socket.socketpair()
            on_failure.enter_context(channel)
            with far:
                request = b"fork" if is_first else b"fork preloaded"
                socket.send_fds(self._requests, [request], [far.fileno(), *far_pipes])
            channel.settimeout(_ANSWER_SECONDS)
            cores = os.sched_getaffinity(0)  # the server may have been started on another core
            channel.sendall(marshal.dumps((str(folder), dict(environment), cores)))
            channel.shutdown(socket.SHUT_WR)
            if not (pids := _read_line(channel)):
                raise ChildProcessError("the fork server did not answer")
            on_failure.pop_all()
        pid, reaper = map(int, pids.split())
        return _Fork(pid, reaper, channel, pipes)


def _end_server(server: subprocess.Popen[bytes], owner: int) -> None:
    if owner == os.getpid():  # and not a fork of the arena's process
        with server:
            server.kill()


def _startup_key(environment: Mapping[str, str]) -> tuple[object, ...]:
    """Two bot processes can share a fork server only if this is equal for them."""
    early = sorted(item for item in environment.items() if item[0].startswith(_READ_AT_START))
    return sys.executable, early


_servers: dict[tuple[int, str], _ForkServer] = {}
_lock = threading.Lock()


def _server_for(driver: str, environment: Mapping[str, str]) -> _ForkServer:
    key = (os.getpid(), driver)
    with _lock:
        kept = _servers.get(key)
        has_ended = not kept or kept.process.poll() is not None
        if has_ended or _servers[key].startup_key != _startup_key(environment):
            _servers[key] = _ForkServer(driver, environment)
        return _servers[key]


class _Fork(RemoteChild):
    """Its parent is a reaper, which reports on `channel` how it ended."""

    def __init__(
        self, pid: int, reaper: int, channel: socket.socket, pipes: Sequence[IO[bytes]]
    ) -> None:
        super().__init__(pid, pipes)
        self.reaper = reaper
        self._channel = channel

    def reap(self, *, wait: bool) -> float | None:
        """The same as `os_compat.reap`."""
        if sys.platform != "linux":
            raise NotImplementedError
        if wait:  # the bot may have stopped its parent
            os_compat.set_paused([self.reaper], False)
        report = select.poll()
        report.register(self._channel, select.POLLIN)
        if not report.poll(1000 * _ANSWER_SECONDS if wait else 0) and not wait:
            return None
        with self._channel:
            self._channel.settimeout(1)
            # There is no report if the reaper was killed, as when memory runs out.
            code, seconds = _read_line(self._channel).split() or (-signal.SIGKILL, 0)
        self.returncode = int(code)
        return float(seconds)


def _read_line(channel: socket.socket) -> bytes:
    """Empty if none comes. It has no buffer, which could hide the next line from `poll`."""
    with contextlib.suppress(OSError), channel.makefile("rb", buffering=0) as file:
        return file.readline()
    return b""
