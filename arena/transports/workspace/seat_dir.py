"""One seat's own working folder, temporary folder, environment and random seed."""

import os
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from arena.core.files.scripts import unix_script
from arena.core.transport import Output
from arena.transports.process import cleanup
from arena.transports.process.child import FIXED_HASH_SEED, Process, python_command
from arena.transports.process.fork_client import ForkedProcess
from arena.transports.sandbox.bwrap import FOLDER, sandbox_variables
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.sandbox.sandboxed_process import SandboxedProcess
from arena.transports.sandbox.seat_sandbox import SeatSandbox
from arena.transports.workspace.copy_bot import (
    SandboxFiles,
    copy_or_link,
    link_surroundings,
    refuse_shared_folder,
)
from arena.transports.workspace.match_dir import MatchDir

BOT_PROCESS_MODULE = "arena.transports.python.subprocess_main"

_DEFAULTS = {"MPLBACKEND": "Agg", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class SeatDir:
    """A seat runs one process at a time. In a sandbox, `folder` exists once one has started."""

    def __init__(
        self, match_dir: MatchDir, bot_folder: Path, seed: int, *, is_python: bool = False
    ) -> None:
        self._match_dir = match_dir
        self._bot_folder = bot_folder
        self.seed = seed
        self._root = Path(tempfile.mkdtemp(prefix="seat-", dir=match_dir.folder))
        self.folder = self._root / "work"
        if is_python and not match_dir.sandbox:  # it may go up from `__file__`
            self.folder = link_surroundings(bot_folder.resolve(), self._root / "files")
        self.temp = self._root / "temp"
        self.variables = {
            **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.temp)),
            "PWD": str(self.folder),
            "ARENA_BOT_SEED": str(seed),
            cleanup.MATCH_ENV_VAR: match_dir.folder.name,
        }
        self.is_sandboxed = match_dir.sandbox is not None
        self.is_private = True
        """False if the bot's folder was too large to copy, so that seats share some files."""
        self._sandbox: SeatSandbox | None = None
        self._process: Process | None = None
        self._earlier_cpu_seconds = 0.0
        if self.is_sandboxed:
            refuse_shared_folder(bot_folder, self._root)
            self.variables |= sandbox_variables()
        else:
            self.temp.mkdir()
            self.is_private = copy_or_link(bot_folder, self.folder)
        inherited = {} if self.is_sandboxed else dict(os.environ)
        self.environment = {**_DEFAULTS, **inherited, **FIXED_HASH_SEED, **self.variables}

    def inside(self, word: str) -> str:
        """A path or a list of paths, with the bot's folder named as the bot knows it."""
        # The arena's own venv may lie in that folder, but it is not part of the copy.
        if not self.is_sandboxed or word == sys.executable:
            return word
        return re.sub(f"(?<![^:]){re.escape(str(self._bot_folder))}/", f"{FOLDER}/", word)

    def spawn(
        self, command: Sequence[str], output: Output, port: int = 0, *, is_build: bool = False
    ) -> Process:
        """In a sandbox, the process comes with a socket that listens on `port`."""
        forget = self._match_dir.forget
        if limits := self._match_dir.sandbox:
            sandbox = self._sandbox_with(limits.for_build if is_build else limits)
            words = list(map(self.inside, command))
            return self._add(
                SandboxedProcess(words, output, sandbox, self.environment, forget, port)
            )
        words = list(map(self._runnable, command))
        return self._add(Process(words, output, self.folder, self.environment, forget))

    def spawn_bot_process(self, driver: str, output: Output) -> Process:
        """The process in which `driver` will call a Python bot."""
        command = python_command(BOT_PROCESS_MODULE)
        if self.is_sandboxed:
            return self.spawn(command, output)
        forget = self._match_dir.forget
        return self._add(
            ForkedProcess(command, output, self.folder, self.environment, forget, driver)
        )

    def cpu_seconds(self) -> float:
        """What all the seat's processes have used so far, as the operating system reports it."""
        latest = self._process.cpu_usage().seconds if self._process else 0.0
        return self._earlier_cpu_seconds + latest

    def _runnable(self, word: str) -> str:
        """A script with Windows line ends is run from the seat's copy, which has Unix ones."""
        path = Path(word)
        if path.is_relative_to(self._bot_folder) and unix_script(path):
            return str(self.folder / path.relative_to(self._bot_folder))
        return word

    def _add(self, process: Process) -> Process:
        self._earlier_cpu_seconds, self._process = self.cpu_seconds(), process
        self._match_dir.add(process)
        return process

    def _sandbox_with(self, limits: SandboxLimits) -> SeatSandbox:
        """A sandbox's limits cannot change, so a built bot moves to a new one."""
        earlier = self._sandbox
        if earlier and earlier.limits == limits:
            return earlier
        files = SandboxFiles(earlier.folder if earlier else self._bot_folder)
        self._sandbox = sandbox = SeatSandbox(limits, files.size, self._root, self.environment)
        self._match_dir.on_close.callback(sandbox.close)
        self.folder = sandbox.folder
        files.copy_to(sandbox.folder)
        if earlier:
            earlier.close()
        return sandbox
