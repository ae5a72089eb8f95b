"""Imports a bot's file, and supplies the modules that only bots can import."""

import importlib
import importlib.util
import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from arena.transports.python.bot_files import BotFiles, BotLoader, read_source
from arena.transports.python.name_clashes import (
    HELPERS,
    builtins_for,
    clashing_files,
    is_part_of_python,
)

_PACKAGE = "bot_package"  # the folder's own name is lost when it is copied
_RELATIVE_IMPORT = re.compile(r"^[ \t]*from[ \t]+\.", re.MULTILINE)
_QUOTED_NAME = re.compile(r"""["'](?:\./)?(\w[\w .-]*)["'/]""")


def enter_project(path: Path, project: Path) -> None:
    """For a bot in a subfolder. The working folder is the seat's copy of `project` until now."""
    own = path.parent.relative_to(project)
    sys.path += [str(project / folder) for folder in own.parents]
    names: set[str] = set()
    for module in {path, *path.parent.glob("*.py")}:
        names.update(_QUOTED_NAME.findall(module.read_text("utf-8", errors="replace")))
    # A bot that opens `data/w.txt` was written to be started in the folder that holds `data`.
    for folder in (own, *own.parents):
        if names & {entry.name for entry in (project / folder).iterdir() if entry != path}:
            os.chdir(folder)
            return
    os.chdir(own)


def import_bot(path: Path) -> ModuleType:
    """Imports any file as a module that has a name, so that its classes can be pickled.

    The bot's finder must be in `sys.meta_path`.
    """
    finder = next(finder for finder in sys.meta_path if isinstance(finder, BotFinder))
    return importlib.import_module(finder.name_bot(path))


class BotFinder:
    """Goes first in `sys.meta_path`. It finds the bot's own files and the game's modules."""

    def __init__(
        self,
        folder: Path,
        modules: Mapping[str, str],
        package: str | None,
        seed: int,
        files: BotFiles | None = None,
    ) -> None:
        self.folder = folder
        self.files = files or BotFiles(folder, folder)
        self.seed: int | None = seed
        self._modules = dict(modules)
        self._package = None if (folder / f"{package}.py").is_file() else package
        self._clashes: dict[str, Path] = {}
        self._bot_name = ""
        self._bot_file = self._root = folder

    def install(self) -> None:
        """For a process that belongs to the bot alone."""
        sys.meta_path.insert(0, self)
        sys.modules["__main__"] = self.main_module()
        sys.dont_write_bytecode = True

    def main_module(self) -> ModuleType:
        """A pickle that the bot wrote when it ran as a script has its classes in `__main__`."""

        def find_in_bot(name: str) -> Any:
            if name.startswith("__") or not self._bot_name:
                raise AttributeError(name)
            return getattr(importlib.import_module(self._bot_name), name)

        module = ModuleType("__main__")
        vars(module)["__getattr__"] = find_in_bot
        return module

    def name_bot(self, path: Path) -> str:
        """Chooses the name under which the bot's file can be imported from now on."""
        name = path.stem.replace(".", "_")
        self._clashes = clashing_files(self.folder)
        if _RELATIVE_IMPORT.search(read_source(path)):
            root = self.files.original
            while (root.parent / "__init__.py").is_file() and root != root.parent:
                root = root.parent
            folders = self.files.in_original(path).parent.relative_to(root).parts
            name = ".".join((_PACKAGE, *folders, name)).removesuffix(".__init__")
            self._root = self.files.in_copy(root)
        elif name in sys.modules or name in sys.stdlib_module_names or name in self._modules:
            name += "_bot"
            sys.modules.pop(name, None)
        self._bot_name, self._bot_file = name, path
        return name

    def provides(self, name: str) -> bool:
        packages = (self._package, _PACKAGE, HELPERS)
        return name in (*self._modules, self._bot_name) or name.partition(".")[0] in packages

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        prefix, _, rest = name.partition(".")
        if name == self._bot_name:
            return self._spec(name, self._bot_file)
        if name in self._modules:
            changed = self._changed_copy(name)
            return self._spec(name, changed) if changed else _alias(name, self._modules[name])
        if prefix == _PACKAGE and (last := rest.rpartition(".")[2]) in self._modules:
            return _alias(name, last)
        if name == _PACKAGE:
            init = self._root / "__init__.py"
            return self._spec(name, init) if init.is_file() else _package(name, self._root)
        if name == HELPERS:
            return _package(name, self.folder)
        if name == self._package:
            return _package(name, self.folder / name)
        if prefix == self._package and (
            rest in self._modules or PathFinder.find_spec(rest, [str(self.folder)])
        ):
            return _alias(name, rest)
        if name == "numpy.random":
            return _after_import(PathFinder.find_spec(name, path), lambda m: m.seed(self.seed))
        if name in self._clashes:
            return PathFinder.find_spec(name, [p for p in sys.path if not self._holds(p)])
        return None if is_part_of_python(name) else self._own_file(name, path)

    def _holds(self, path: object) -> bool:
        return isinstance(path, str) and self.files.holds(Path(path).absolute())

    def _own_file(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin and isinstance(spec.loader, SourceFileLoader)):
            return None
        if self._holds(spec.origin) or name.startswith(f"{_PACKAGE}."):
            return self._spec(name, Path(spec.origin).absolute())
        return None

    def _spec(self, name: str, file: Path) -> ModuleSpec | None:
        file = self.files.in_copy(file)
        loader = BotLoader(name, file, self.files.in_original(file), builtins_for(self._clashes))
        return importlib.util.spec_from_file_location(name, file, loader=loader)

    def _changed_copy(self, name: str) -> Path | None:
        """The student's own version of one of the game's modules, if it is to be used."""
        supplied = self._modules[name]
        package = importlib.import_module(supplied.rpartition(".")[0] or supplied)
        unchanged = getattr(package, "UNCHANGED_COPIES", {}).get(name)
        above = filter(self.files.holds, self.folder.parents)
        folders = (self.folder, self.folder / (self._package or ""), *above)
        copies = [file for folder in folders if (file := folder / f"{name}.py").is_file()]
        if unchanged is None or not copies:
            return None
        from arena.transports.python.fingerprint import fingerprint

        found = fingerprint(read_source(copies[0]))
        if found in unchanged:
            return None
        ours = importlib.util.find_spec(supplied)
        assert ours and ours.origin
        return None if found == fingerprint(read_source(Path(ours.origin))) else copies[0]


def _package(name: str, folder: Path) -> ModuleSpec:
    spec = ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = [str(folder)]
    return spec


class _AliasLoader:
    def __init__(self, target: str) -> None:
        self._target = target

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever it finds in sys.modules once the module has run.
        sys.modules[module.__name__] = importlib.import_module(self._target)


def _alias(name: str, target: str) -> ModuleSpec:
    loader: Any = _AliasLoader(target)
    return ModuleSpec(name, loader)


def _after_import(spec: ModuleSpec | None, action: Callable[[Any], None]) -> ModuleSpec | None:
    """Seeds numpy for the bots that use it, without importing it for the rest."""
    if spec and spec.loader:
        loader: Any = spec.loader
        execute = loader.exec_module

        def execute_then_act(module: ModuleType) -> None:
            execute(module)
            action(module)

        loader.exec_module = execute_then_act
    return spec
