"""The folders and processes of one match, which all end with it."""

import contextlib
import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

from arena.core.errors import BotError
from arena.core.tasks import Task, gather, run_blocking
from arena.core.transport import Output
from arena.transports.process import cleanup, os_compat
from arena.transports.process.child import SAME_ORDER, Process, python_command
from arena.transports.process.fork_client import Forked
from arena.transports.sandbox.bwrap import SeatSandbox
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.sandbox.sandboxed_process import SandboxedProcess
from arena.transports.workspace.copy_bot import MATCH_PREFIX, mirror

# Time for a bot to flush its files once its input has closed.
_FAREWELL_SECONDS = 0.3

_DEFAULTS = {"MPLBACKEND": "Agg", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class MatchDir:
    def __init__(self, sandbox: SandboxLimits | None = None) -> None:
        self.sandbox = sandbox
        os_compat.allow_open_files(1024)
        self.folder = Path(tempfile.gettempdir()).resolve() / (MATCH_PREFIX + os.urandom(8).hex())
        self._processes: set[Process] = set()
        self._elders = cleanup.census()
        self._janitor = subprocess.Popen(
            [*os_compat.ONCE_INPUT_ENDS, *python_command(cleanup.__name__), str(self.folder)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **os_compat.OWN_GROUP,
        )
        try:
            self.folder.mkdir(0o700)  # second, so that it never stands unwatched
        except OSError:
            with self._janitor:
                self._janitor.kill()
            raise

    def spawn(
        self,
        command: Sequence[str],
        output: Output,
        seat_dir: "SeatDir",
        port: int,
        driver: str | None,
    ) -> Process:
        process: Process
        if seat_dir.seat_sandbox:
            seat_sandbox, environment = seat_dir.seat_sandbox, seat_dir.environment
            process = SandboxedProcess(
                command, output, seat_sandbox, environment, self._forget, port, driver
            )
        elif driver:
            process = Forked(
                command, output, seat_dir.folder, seat_dir.environment, self._forget, driver
            )
        else:
            process = Process(command, output, seat_dir.folder, seat_dir.environment, self._forget)
        self._processes.add(process)
        self._tell_janitor(process.child.pid)
        return process

    def close(self) -> None:
        assert self._janitor.stdin
        with self._janitor.stdin:  # if this is interrupted, the janitor takes over
            running = list(self._processes)
            # Listed first: once a parent has exited, its children cannot be told from others.
            relatives = cleanup.families((one.child.pid for one in running), self._elders)
            run_blocking(gather({process: _dismiss(process) for process in running}, len(running)))
            cleanup.kill(relatives)
            for process in running:
                process.stop()
            cleanup.sweep(self.folder, self._elders)
            self._janitor.kill()
        self._janitor.wait()

    def _forget(self, process: Process) -> None:
        self._processes.discard(process)
        self._tell_janitor(-process.child.pid)

    def _tell_janitor(self, pid: int) -> None:
        # The folder is gone if the janitor has taken over.
        with contextlib.suppress(OSError), (self.folder / cleanup.PID_FILE).open("ab") as roll:
            roll.write(b"%d\n" % pid)


class SeatDir:
    """One seat's own working directory, temp directory, environment and random seed."""

    def __init__(self, match_dir: MatchDir, bot_folder: Path, seed: int) -> None:
        self._match_dir = match_dir
        self.seed = seed
        root = Path(tempfile.mkdtemp(prefix="seat-", dir=match_dir.folder))
        self.folder = root / "work"
        self.temp = root / "temp"
        self.temp.mkdir()
        self.seat_sandbox = None
        if sandbox := match_dir.sandbox:
            self.seat_sandbox = SeatSandbox(
                sandbox, bot_folder, self.folder, self.temp, match_dir.folder.parent
            )
        self.is_private = bool(self.seat_sandbox) or mirror(bot_folder, self.folder)
        self.variables = {
            **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.temp)),
            "PWD": str(self.folder),
            "ARENA_BOT_SEED": str(seed),
            cleanup.MATCH_ENV_VAR: match_dir.folder.name,
        }
        if self.seat_sandbox:
            self.variables |= self.seat_sandbox.variables
        inherited = {} if self.seat_sandbox else dict(os.environ)
        self.environment = {**_DEFAULTS, **inherited, **SAME_ORDER, **self.variables}

    def inside(self, path: Path) -> Path:
        """Where the bot finds a file of its own folder."""
        return Path(self.seat_sandbox.inside(str(path))) if self.seat_sandbox else path

    def spawn(self, command: Sequence[str], output: Output, port: int = 0) -> Process:
        """In a sandbox, the process has a listener on `port`."""
        return self._match_dir.spawn(command, output, self, port, None)

    def spawn_worker(self, driver: str, output: Output) -> Process:
        """The process of a Python bot, which `driver` will call."""
        command = python_command("arena.transports.python.subprocess_main")
        return self._match_dir.spawn(command, output, self, 0, driver)


def _dismiss(process: Process) -> Task[None]:
    process.hang_up()
    with contextlib.suppress(BotError):
        yield from process.read_to_exit(perf_counter() + _FAREWELL_SECONDS)
