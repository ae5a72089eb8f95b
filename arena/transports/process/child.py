"""One child process and its three pipes, none of which can block the arena."""

import contextlib
import errno
import math
import os
import socket
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from io import RawIOBase
from pathlib import Path
from time import perf_counter

from arena.core import limits
from arena.core.errors import BotError
from arena.core.tasks import Task, Wait
from arena.core.transport import Output
from arena.transports.process import cleanup, os_compat
from arena.transports.process.cpu_usage import CpuUsage, measure

FIXED_HASH_SEED = {"PYTHONHASHSEED": "0"}  # or the order of a set would change from run to run

_CHUNK = 65536
# A child of the process can hold its pipes open, so their end alone does not show its exit.
_EXIT_CHECK_SECONDS = 0.05
# Any other error in starting a program, such as running out of memory, is the machine's.
_PROGRAM_ERRORS = {
    *("ENOENT", "ENOEXEC", "EACCES", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "E2BIG", "ETXTBSY"),
    *("ELIBBAD", "EBADARCH", "EBADEXEC", "EBADMACHO"),
}


class Process:
    """Standard output carries messages, and standard error goes to `output`."""

    def __init__(
        self,
        command: Sequence[str],
        output: Output,
        folder: Path,
        environment: Mapping[str, str] | None = None,
        on_stop: Callable[["Process"], None] = lambda _: None,
    ) -> None:
        self._folder = folder
        self.child = self._launch(command, environment)
        assert self.child.stdin and self.child.stdout and self.child.stderr
        self._stdin = os_compat.pollable(self.child.stdin)
        self._stdout = os_compat.pollable(self.child.stdout)
        self._stderr = os_compat.pollable(self.child.stderr)
        self._messages, self._prints = self._stdout.fileno(), self._stderr.fileno()
        self._open: tuple[int, ...] = (self._messages, self._prints)
        self._output = output
        self._on_stop = on_stop
        self._outbox = b""
        self._close_when_sent = False
        self._stopped = False
        self._drained_at = math.inf
        self.listener: socket.socket | None = None  # on a sandbox's own loopback
        self.inbox = b""
        self.stderr_tail = b""  # the end of standard error
        self.cpu_seconds = 0.0  # known once it has ended
        self.rivals: Callable[[], Iterable[Process]] = tuple  # the others of its match
        self.is_thinking = False
        self.was_busy = False  # when it was last paused
        self._paused: set[int] = set()

    def send(self, data: bytes, *, last: bool = False) -> None:
        """What the pipe does not take at once follows while the answer is awaited."""
        self._outbox += data
        self._close_when_sent = last
        self._write()

    def read_line(self, deadline: float, limit: int = limits.MESSAGE_BYTES) -> Task[bytes | None]:
        """The next line without its end, or None at the deadline."""
        expired = False
        while (end := self.inbox.find(b"\n", 0, limit + 1)) < 0:
            if len(self.inbox) > limit:
                raise _too_long(final=True)
            if self.child.returncode is not None and self._has_ended():
                raise self.crash_error()
            if expired:
                return None
            ready = yield self.wait(deadline)
            expired = perf_counter() >= deadline
            if self._transfer(ready):
                expired = False  # the arena may be the late one, so it reads all that has come
        line, self.inbox = self.inbox[:end], self.inbox[end + 1 :]
        return line

    def read_to_exit(self, deadline: float, *, as_output: bool = False) -> Task[bytes | None]:
        """All of standard output once the process has ended, or None at the deadline."""
        expired = False
        while not self._has_ended():
            if expired and self.child.returncode is None:
                return None
            yield self.wait(deadline)
            expired = perf_counter() >= deadline
            if self._transfer() and not as_output:
                expired = False
            if as_output:
                self._print(self.inbox)
                self.inbox = b""
            if len(self.inbox) > limits.MESSAGE_BYTES:
                raise _too_long(final=False)
        return self.inbox

    def relay(self) -> bool:
        """For a program that answers over TCP, so it only prints. True if it has ended."""
        self._transfer()
        if self.inbox:
            self._print(self.inbox)
            self.inbox = b""
        return self._has_ended()

    def cpu_so_far(self) -> float:
        import psutil

        if self.child.returncode is None:
            with contextlib.suppress(psutil.Error):
                self.cpu_seconds = sum(psutil.Process(self.child.pid).cpu_times()[:4])
        return self.cpu_seconds

    def cpu_usage(self) -> CpuUsage:
        """Of the process and all that it has started."""
        if self.child.returncode is not None:
            return CpuUsage([], self.cpu_seconds, False)
        return self._measure()

    def pause(self) -> None:
        usage = self.cpu_usage()
        if not self._paused:
            self.was_busy = usage.is_runnable
        self._paused.update(usage.pids)
        os_compat.set_paused(usage.pids, True)

    def resume(self) -> None:
        if self._paused:
            os_compat.set_paused(self._paused, False)
            self._paused.clear()

    @property
    def ending(self) -> str:
        """How it ended, as the end of a sentence."""
        return os_compat.describe_exit(self.child.returncode)

    @property
    def was_killed(self) -> bool:
        """By a signal, or for passing a limit of its sandbox."""
        return bool(self.child.returncode and self.child.returncode < 0)

    def interrupt(self) -> bool:
        return os_compat.interrupt(self.child)

    def hang_up(self) -> None:
        self._outbox = b""
        self._stdin.close()

    def stop(self) -> None:
        """Kill the process and all that it started."""
        if self._stopped:
            return
        seconds = self.cpu_usage().seconds  # the kill loses the time of its descendants
        self._kill()
        self._reap(wait=True)
        self.cpu_seconds = max(self.cpu_seconds, seconds)
        self._print(self._read(self._stderr))
        for pipe in (self._stdin, self._stdout, self._stderr):
            pipe.close()
        self._stopped = True
        self._on_stop(self)

    def _launch(
        self, command: Sequence[str], environment: Mapping[str, str] | None
    ) -> os_compat.Child:
        program = _locate(command[0], self._folder)
        try:
            return popen([program, *command[1:]], self._folder, environment)
        except OSError as error:
            raise launch_error(program, error) from None

    def _measure(self) -> CpuUsage:
        return measure(self.child.pid)

    def _kill(self) -> None:
        if self.child.returncode is None:
            cleanup.kill(cleanup.families([self.child.pid]))
        os_compat.kill_group(self.child.pid)

    def _has_ended(self) -> bool:
        """It has exited, and what it wrote has been read."""
        if self.child.returncode is None:
            return False
        self._drained_at = min(self._drained_at, perf_counter() + os_compat.PIPE_LAG_SECONDS)
        return not self._open or perf_counter() >= self._drained_at

    def crash_error(self, when: str = "") -> BotError:
        cause = f"its process {self.ending}{when}"
        return BotError("crash", cause, self.stderr_tail.decode(errors="replace"))

    def _reap(self, *, wait: bool = False) -> bool:
        if self.child.returncode is None:
            self.cpu_seconds = os_compat.reap(self.child, wait=wait) or self.cpu_seconds
        return self.child.returncode is not None

    def wait(self, deadline: float) -> Wait:
        # With its pipes closed it is most likely just exiting.
        check = perf_counter() + (_EXIT_CHECK_SECONDS if self._open else 0.0005)
        writable = (self._stdin.fileno(),) if self._outbox else ()
        return Wait(deadline if deadline < check else check, self._open, writable)

    def _transfer(self, ready: set[int] | None = None) -> bool:
        """True if standard output brought something."""
        if self._outbox:
            self._write()
        message = self._read(self._stdout)
        if not message and self._reap():
            message = self._read(self._stdout)
        self.inbox += message
        # Polled and read second, so that all that was printed before a message is logged with it.
        is_silent = ready and self._messages in ready and self._prints not in ready
        if not (message and is_silent) and (printed := self._read(self._stderr)):
            self._print(printed)
        return message != b""

    def _print(self, data: bytes) -> None:
        self._output.add(data)
        self.stderr_tail = (self.stderr_tail + data)[-limits.TRACEBACK_CHARS :]

    def _read(self, pipe: RawIOBase) -> bytes:
        data = pipe.read(_CHUNK)
        if data == b"":
            self._open = tuple(number for number in self._open if number != pipe.fileno())
        return data or b""

    def _write(self) -> None:
        try:
            self._outbox = self._outbox[self._stdin.write(self._outbox) or 0 :]
        except ConnectionError:
            self._outbox = b""  # a bot need not read what it is sent
        if self._close_when_sent and not self._outbox:
            self._stdin.close()


def _too_long(*, final: bool) -> BotError:
    cause = f"its answer is longer than {limits.MESSAGE_BYTES // limits.KB} KB"
    return BotError("invalid", f"{cause}; debug output belongs on standard error", final=final)


def python_command(module: str) -> list[str]:
    # -P keeps the working directory, with a bot's files in it, off the import path.
    return [sys.executable, "-P", "-m", module]


def popen(
    command: Sequence[str],
    folder: Path,
    environment: Mapping[str, str] | None,
    inherited: Sequence[int] = (),
) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        command,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=folder,
        env=environment,
        pass_fds=inherited,
        **os_compat.OWN_GROUP,
    )


def launch_error(program: str, error: OSError) -> Exception:
    """The bot's fault if its program cannot be run, and otherwise the same error."""
    if errno.errorcode.get(error.errno or 0) not in _PROGRAM_ERRORS:
        return error
    hint = "Make it executable." if error.errno == errno.EACCES else os_compat.SCRIPT_HINT
    return BotError("crash", f"cannot run {Path(program).name} ({error.strerror}). {hint}")


def not_installed(program: str) -> BotError:
    return BotError("crash", f"cannot run {program}: it is not installed, nor in the bot's folder")


def _locate(program: str, folder: Path) -> str:
    """Done here because Windows would search the arena's working directory, not the bot's.

    `shutil.which` does that too, and before Python 3.12 it does not find ./bot.exe for ./bot.
    """
    suffixes = os_compat.PROGRAM_SUFFIXES
    is_complete = not suffixes or program.lower().endswith(suffixes)
    names = [program] if is_complete else [program + suffix for suffix in suffixes]
    is_python = program.lower().removesuffix(".exe") in ("python", "python3")
    places = os.get_exec_path() if Path(program).name == program else []
    for place in (*map(Path, places), folder):
        if is_python and place.name == "WindowsApps":
            continue  # Windows has a python.exe here that only offers to install Python
        for path in (place / name for name in names):
            if os.path.isfile(path) and os.access(path, os.X_OK):  # noqa: PTH113
                return str(path)
    if os.path.isfile(folder / program):  # noqa: PTH113 (Path raises for a long name)
        return str(folder / program)
    if is_python:
        return sys.executable
    raise not_installed(program)
