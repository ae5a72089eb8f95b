"""The seam between POSIX and Windows. docs/architecture.md lists the few calls elsewhere."""

import contextlib
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from io import RawIOBase
from pathlib import Path
from typing import IO, Any, Protocol, cast

# macOS's own libraries may crash after a fork that starts no new program.
CAN_FORK = sys.platform == "linux"


class Child(Protocol):
    """As much of `subprocess.Popen` as a forked bot process has too."""

    pid: int
    returncode: Any

    @property
    def stdin(self) -> IO[bytes] | None: ...
    @property
    def stdout(self) -> IO[bytes] | None: ...
    @property
    def stderr(self) -> IO[bytes] | None: ...
    def send_signal(self, number: int, /) -> None: ...


if sys.platform == "win32":
    import subprocess

    # A group of its own keeps Ctrl-C at the terminal away from the process.
    OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    # The last output of a process may still be on the bridge when its exit shows.
    PIPE_LAG_SECONDS = 0.25
    START_WHEN_INPUT_ENDS: tuple[str, ...] = ()
    PROGRAM_SUFFIXES: tuple[str, ...] = (".com", ".exe", ".bat", ".cmd")
    SCRIPT_HINT = "On Windows, a script needs a bot.yaml with a line such as `run: python bot.py`."

    def pollable(pipe: IO[bytes]) -> RawIOBase:
        from arena.transports.process.windows_pipes import bridge

        return bridge(pipe)

    def kill_group(leader: int) -> None:
        """Windows cannot signal a group. Its members are found as descendants, or by a variable."""

    def interrupt(child: Child) -> bool:
        return False

    def set_paused(pids: Iterable[int], paused: bool) -> None:
        pass

    def on_interrupt(handler: Callable[[], None]) -> None:
        pass

    def after_fork(action: Callable[[], object]) -> None:
        pass

    def in_a_copy(action: Callable[[], None]) -> None:
        raise NotImplementedError

    def reap(child: Child, *, wait: bool = False) -> float | None:
        from arena.transports.process.windows_cpu import cpu_seconds

        assert isinstance(child, subprocess.Popen)
        if (child.wait() if wait else child.poll()) is None:
            return None
        return cpu_seconds(child.pid)

    def allow_open_files(count: int) -> None:
        pass

    def is_root() -> bool:
        return False

    def set_owner(path: Path, user: int) -> None:
        pass

else:
    OWN_GROUP: dict[str, Any] = {"start_new_session": True}
    PIPE_LAG_SECONDS = 0.0
    # This goes before a command, and puts off its start until its input is closed.
    START_WHEN_INPUT_ENDS: tuple[str, ...] = ("/bin/sh", "-c", 'read -r line; exec "$@"', "arena")
    PROGRAM_SUFFIXES: tuple[str, ...] = ()  # what the system adds to the name in a command
    SCRIPT_HINT = "A script needs a first line such as #!/bin/sh, and Unix line ends."
    _DONE = 117  # an exit status that nothing else is likely to leave with

    def pollable(pipe: IO[bytes]) -> RawIOBase:
        """An unbuffered pipe as a file that never blocks and can be waited for."""
        os.set_blocking(pipe.fileno(), False)
        return cast(RawIOBase, pipe)

    def kill_group(leader: int) -> None:
        # macOS answers PermissionError for a group of zombies.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)

    def interrupt(child: Child) -> bool:
        """Make a bot process run its `on_interrupt` handler. False where that cannot be done."""
        child.send_signal(signal.SIGUSR1)
        return True

    def set_paused(pids: Iterable[int], paused: bool) -> None:
        for pid in pids:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.kill(pid, signal.SIGSTOP if paused else signal.SIGCONT)

    def on_interrupt(handler: Callable[[], None]) -> None:
        signal.signal(signal.SIGUSR1, lambda *_: handler())

    def after_fork(action: Callable[[], object]) -> None:
        os.register_at_fork(after_in_child=action)

    def in_a_copy(action: Callable[[], None]) -> None:
        """Only if `CAN_FORK`. If the copy dies, this process ends in the same way.

        The caller must lead its group, whose other members end with the copy. Its other threads
        must hold no lock that `action` needs.
        """
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            copy = os.fork()
        if not copy:
            try:
                action()
                os._exit(_DONE)
            except Exception:
                sys.excepthook(*sys.exc_info())
            finally:
                os._exit(1)
        code = os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1])
        handler = signal.signal(signal.SIGTERM, signal.SIG_IGN)
        os.killpg(os.getpid(), signal.SIGTERM)
        signal.signal(signal.SIGTERM, handler)
        if code < 0:
            os.kill(os.getpid(), -code)
        if code != _DONE:
            os._exit(code)

    def reap(child: Child, *, wait: bool = False) -> float | None:
        """If the child has ended, set its return code and give the CPU seconds that it used."""
        if child.returncode is not None:
            return 0.0
        try:
            pid, status, usage = os.wait4(child.pid, 0 if wait else os.WNOHANG)
        except ChildProcessError:  # Ctrl-C fell between an earlier wait and its bookkeeping
            child.returncode = 0
            return 0.0
        if not pid:
            return None
        child.returncode = os.waitstatus_to_exitcode(status)
        return usage.ru_utime + usage.ru_stime

    def allow_open_files(count: int) -> None:
        """macOS starts with room for 256, and each seat takes three."""
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (count if hard < 0 else min(count, hard), hard)
            )

    def is_root() -> bool:
        return os.getuid() == 0

    def set_owner(path: Path, user: int) -> None:
        os.chown(path, user, user, follow_symlinks=False)


def describe_exit(code: int) -> str:
    if code >= 0xC0000000:  # a crash on Windows, whose manuals list it in this form
        return f"crashed with status 0x{code:X}"
    if code >= 0:
        return f"exited with status {code}"
    with contextlib.suppress(ValueError):
        return f"was killed by {signal.Signals(-code).name}"
    return f"was killed by signal {-code}"


@contextlib.contextmanager
def on_stop_request(handler: Callable[[], object]) -> Iterator[None]:
    """Meanwhile, Ctrl-C and SIGTERM call `handler`. Only the main thread gets signals."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    before = {number: signal.signal(number, lambda *_: handler()) for number in numbers}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
