"""One seat's own working folder, temporary folder, environment and random seed."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from arena.core.transport import Output
from arena.transports.process import cleanup
from arena.transports.process.child import FIXED_HASH_SEED, Process, python_command
from arena.transports.process.fork_client import ForkedProcess
from arena.transports.sandbox.bwrap import SeatSandbox
from arena.transports.sandbox.sandboxed_process import SandboxedProcess
from arena.transports.workspace.copy_bot import copy_for_sandbox, copy_or_link
from arena.transports.workspace.match_dir import MatchDir

BOT_PROCESS_MODULE = "arena.transports.python.subprocess_main"

_DEFAULTS = {"MPLBACKEND": "Agg", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class SeatDir:
    def __init__(self, match_dir: MatchDir, bot_folder: Path, seed: int) -> None:
        self._match_dir = match_dir
        self.seed = seed
        root = Path(tempfile.mkdtemp(prefix="seat-", dir=match_dir.folder))
        self.folder = root / "work"
        self.temp = root / "temp"
        self.temp.mkdir()
        self.variables = {
            **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.temp)),
            "PWD": str(self.folder),
            "ARENA_BOT_SEED": str(seed),
            cleanup.MATCH_ENV_VAR: match_dir.folder.name,
        }
        self.seat_sandbox = None
        self.is_private = True
        """False if the bot's folder was too large to copy, so that seats share some files."""
        if match_dir.sandbox:
            copy_for_sandbox(bot_folder, self.folder)
            self.seat_sandbox = SeatSandbox(match_dir.sandbox, bot_folder, self.folder, self.temp)
            self.variables |= self.seat_sandbox.variables
        else:
            self.is_private = copy_or_link(bot_folder, self.folder)
        inherited = {} if self.seat_sandbox else dict(os.environ)
        self.environment = {**_DEFAULTS, **inherited, **FIXED_HASH_SEED, **self.variables}

    def inside(self, path: Path) -> Path:
        """Where the bot finds a file of its own folder."""
        return Path(self.seat_sandbox.inside(str(path))) if self.seat_sandbox else path

    def spawn(self, command: Sequence[str], output: Output, port: int = 0) -> Process:
        """In a sandbox, the process comes with a socket that listens on `port`."""
        process: Process
        forget = self._match_dir.forget
        if sandbox := self.seat_sandbox:
            process = SandboxedProcess(command, output, sandbox, self.environment, forget, port)
        else:
            process = Process(command, output, self.folder, self.environment, forget)
        self._match_dir.add(process)
        return process

    def spawn_bot_process(self, driver: str, output: Output) -> Process:
        """The process in which `driver` will call a Python bot."""
        command = python_command(BOT_PROCESS_MODULE)
        if self.seat_sandbox:
            return self.spawn(command, output)
        forget = self._match_dir.forget
        process = ForkedProcess(command, output, self.folder, self.environment, forget, driver)
        self._match_dir.add(process)
        return process
