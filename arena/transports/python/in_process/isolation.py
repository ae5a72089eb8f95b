"""Lends an in-process bot what a worker has to itself: modules, folders, output and chance."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any, TextIO

from arena.transports.python.bot_runner import BotRunner
from arena.transports.python.in_process.random_state import Chance
from arena.transports.python.in_process.variables import Variables
from arena.transports.workspace.match_dir import SeatDir


class Scope:
    """`enter` gives the bot its side of the interpreter's globals, and `leave` takes it back."""

    def __init__(self, runner: BotRunner, seat_dir: SeatDir, printer: TextIO) -> None:
        self._finder = runner.finder
        self._homes = (runner.path.parent, seat_dir.folder)
        self._folder = _Folder(str(seat_dir.folder))
        self._callers_folder = _Folder(os.getcwd())  # noqa: PTH109
        self._variables = Variables(seat_dir.variables)
        self._chance = Chance(seat_dir.seed)
        self._kept: tuple[Any, ...] = (
            (printer, printer, [str(runner.path)], str(seat_dir.temp)),
            ([str(runner.path.parent), *sys.path], [runner.finder, *sys.meta_path], True),
        )
        self._modules: dict[str, ModuleType] = {}
        self._foreign: set[str] = set()

    def enter(self) -> None:
        os.chdir(self._folder.handle)
        self._variables.lend()
        self._exchange()
        if len(self._foreign) != len(sys.modules):
            self._foreign = set(sys.modules)
        sys.modules.update(self._modules)

    def leave(self) -> None:
        modules = sys.modules
        if len(modules) != len(self._foreign) + len(self._modules):
            for name in modules.keys() - self._foreign:
                if self._is_the_bots(name):
                    self._modules[name] = modules[name]
        for name in self._modules:
            modules.pop(name, None)
        self._exchange()
        self._variables.take_back()
        try:
            if (path := os.getcwd()) != self._folder.path:  # noqa: PTH109
                self._folder.close()
                self._folder = _Folder(path)
        except FileNotFoundError:
            pass  # the bot has removed the folder that it is in
        os.chdir(self._callers_folder.handle)

    def settle(self) -> None:
        """Finish what `leave` puts off, when no further decision is about to follow."""
        self._variables.settle()

    def close(self) -> None:
        self.settle()
        self._folder.close()
        self._callers_folder.close()

    def _exchange(self) -> None:
        files, imports = self._kept
        self._kept = (
            (sys.stdout, sys.stderr, sys.argv, tempfile.tempdir),
            (sys.path, sys.meta_path, sys.dont_write_bytecode),
        )
        sys.stdout, sys.stderr, sys.argv, tempfile.tempdir = files
        sys.path, sys.meta_path, sys.dont_write_bytecode = imports
        self._chance.exchange()

    def _is_the_bots(self, name: str) -> bool:
        if self._finder.provides(name):
            return True
        attributes = getattr(sys.modules[name], "__dict__", {})
        place = attributes.get("__file__") or next(iter(attributes.get("__path__") or ()), None)
        if not isinstance(place, str) or name.partition(".")[0] == "arena":
            return False
        path = Path(place).absolute()
        # A virtual environment may lie inside the bot's folder.
        installed = (Path(sys.prefix), Path(sys.base_prefix))
        return any(
            path.is_relative_to(home)
            and not any(path.is_relative_to(p) and p.is_relative_to(home) for p in installed)
            for home in self._homes
        )


class _Folder:
    """Held open where the system can enter an open folder, which spares it walking the path."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.handle: int | str = path
        if os.chdir in os.supports_fd:
            with contextlib.suppress(OSError):  # one may enter a folder that one may not read
                self.handle = os.open(path, os.O_RDONLY)

    def close(self) -> None:
        if isinstance(self.handle, int):
            os.close(self.handle)
            self.handle = self.path
