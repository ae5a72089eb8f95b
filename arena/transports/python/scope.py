"""Lends an in-process bot what a worker has to itself: modules, folders, output and chance."""

import contextlib
import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, TextIO

from arena.transports.python.chance import Chance
from arena.transports.python.host import Host
from arena.transports.workspace import Desk


class Scope:
    """Entering and leaving both exchange the interpreter's globals for the ones kept here."""

    def __init__(self, host: Host, desk: Desk, printer: TextIO) -> None:
        self._finder = host.finder
        self._homes = (host.path.parent, desk.folder)
        self._folder = _Folder(str(desk.folder))
        self._other_folder = _Folder(os.getcwd())  # noqa: PTH109
        self._temp: str | None = str(desk.temp)
        self._variables = _Variables(desk.variables)
        self._system: tuple[Any, ...] = (
            printer,
            printer,
            [str(host.path)],
            [str(host.path.parent), *sys.path],
            [host.finder, *sys.meta_path],
            True,
        )
        self._chance = Chance(desk.seed)
        self._modules: dict[str, ModuleType] = {}
        self._foreign: set[str] = set()

    def __enter__(self) -> None:
        if len(self._foreign) != len(sys.modules):
            self._foreign = set(sys.modules)
        self._exchange()
        sys.modules.update(self._modules)

    def __exit__(self, *_: object) -> None:
        if len(sys.modules) != len(self._foreign) + len(self._modules):
            for name in sys.modules.keys() - self._foreign:
                if self._is_the_bots(name):
                    self._modules[name] = sys.modules[name]
        for name in self._modules:
            sys.modules.pop(name, None)
        self._exchange()

    def close(self) -> None:
        self._folder.close()
        self._other_folder.close()

    def _exchange(self) -> None:
        ours = self._system
        self._system = (
            sys.stdout, sys.stderr, sys.argv, sys.path, sys.meta_path, sys.dont_write_bytecode
        )  # fmt: skip
        sys.stdout, sys.stderr, sys.argv, sys.path, sys.meta_path, sys.dont_write_bytecode = ours

        entered, left = self._folder, self._other_folder
        if (path := os.getcwd()) != left.path:  # noqa: PTH109
            left.close()
            left = _Folder(path)
        os.chdir(entered.handle)
        self._folder, self._other_folder = left, entered
        tempfile.tempdir, self._temp = self._temp, tempfile.tempdir
        self._variables.exchange()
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


class _Variables:
    """Does what assigning to `os.environ` does, but encodes each name and value only once."""

    def __init__(self, variables: Mapping[str, str]) -> None:
        self._environ: dict[Any, Any] = vars(os.environ)["_data"]
        self._kept: dict[Any, Any] = {
            os.environ.encodekey(name): os.environ.encodevalue(value)
            for name, value in variables.items()
        }

    def exchange(self) -> None:
        environ, kept = self._environ, self._kept
        for name, value in kept.items():
            kept[name] = environ.pop(name, None)
            if value is None:
                os.unsetenv(name)
            else:
                environ[name] = value
                os.putenv(name, value)  # for child processes and C libraries
