"""Gives an in-process bot its own modules, folders, variables, output and random numbers."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any, TextIO

from arena.transports.python.bot_runner import BotRunner
from arena.transports.python.child_processes import PathEntry
from arena.transports.python.in_process.random_state import RandomState
from arena.transports.workspace.seat_dir import SeatDir


class InProcessIsolation:
    """`apply` puts the bot's values into the interpreter, and `restore` puts the caller's back."""

    def __init__(self, runner: BotRunner, seat_dir: SeatDir, stream: TextIO) -> None:
        self._finder = runner.finder
        self._seat_folder = seat_dir.folder
        self._main = runner.finder.main_module()
        self._folder, self._callers_folder = seat_dir.folder, Path.cwd()
        # These and `_main` hold the values that are not in use: the bot's, or the caller's.
        self._random_state = RandomState(seat_dir.seed)
        self._variables: dict[str, str | None] = dict(seat_dir.variables)
        self._globals: tuple[Any, ...] = (
            (stream, stream, [str(runner.path)], str(seat_dir.temp)),
            ([PathEntry.of(runner.finder), *sys.path], [runner.finder, *sys.meta_path], True),
        )
        self._modules: dict[str, ModuleType] = {}
        self._callers_modules: set[str] = set()

    def apply(self) -> None:
        try:
            os.chdir(self._folder)
        except OSError:  # the bot has removed its folder, and must not write into the caller's
            os.chdir(self._seat_folder.parent)
        self._swap()
        if len(self._callers_modules) != len(sys.modules):
            self._callers_modules = set(sys.modules)
        sys.modules.update(self._modules)

    def restore(self) -> None:
        modules = sys.modules
        if len(modules) != len(self._callers_modules) + len(self._modules):
            for name in modules.keys() - self._callers_modules:
                if self._belongs_to_bot(name):
                    self._modules[name] = modules[name]
        for name in self._modules:
            modules.pop(name, None)
        self._swap()
        with contextlib.suppress(FileNotFoundError):
            self._folder = Path.cwd()
        os.chdir(self._callers_folder)

    def _swap(self) -> None:
        files, imports = self._globals
        self._globals = (
            (sys.stdout, sys.stderr, sys.argv, tempfile.tempdir),
            (sys.path, sys.meta_path, sys.dont_write_bytecode),
        )
        sys.stdout, sys.stderr, sys.argv, tempfile.tempdir = files
        sys.path, sys.meta_path, sys.dont_write_bytecode = imports
        sys.modules["__main__"], self._main = self._main, sys.modules["__main__"]
        self._random_state.swap()
        for name, value in self._variables.items():
            self._variables[name] = os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value

    def _belongs_to_bot(self, name: str) -> bool:
        if self._finder.provides(name):
            return True
        attributes = getattr(sys.modules[name], "__dict__", {})
        place = attributes.get("__file__") or next(iter(attributes.get("__path__") or ()), None)
        if not isinstance(place, str) or name.partition(".")[0] == "arena":
            return False
        return self._finder.files.holds(Path(place).absolute())
