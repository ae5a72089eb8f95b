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


def import_bot(path: Path, project: Path | None = None) -> ModuleType:
    """Imports any file as a module that has a name, so that its classes can be pickled."""
    name = path.stem.replace(".", "_")
    if _RELATIVE_IMPORT.search(_BotLoader(name, str(path)).get_source(name)):
        package = _import_package(path.parent, project or path.parent)
        name = package if name == "__init__" else f"{package}.{name}"
        if name in sys.modules:  # the package's `__init__.py` has imported it
            return sys.modules[name]
    elif name in sys.modules or name in sys.stdlib_module_names:
        name += "_bot"
    loader = _BotLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # This avoids the bytecode cache, which misses an edit made within the same second.
    exec(compile(loader.get_source(name), path, "exec", dont_inherit=True), module.__dict__)
    return module


def _import_package(folder: Path, project: Path) -> str:
    """Makes the project a package, and returns the name that `folder` has in it."""
    while (project.parent / "__init__.py").is_file() and project != project.parent:
        project = project.parent
    init = project / "__init__.py"
    loader = _BotLoader(_PACKAGE, str(init)) if init.is_file() else None
    spec = ModuleSpec(_PACKAGE, loader, origin=str(init) if loader else None, is_package=True)
    spec.submodule_search_locations, spec.has_location = [str(project)], bool(loader)
    sys.modules[_PACKAGE] = package = importlib.util.module_from_spec(spec)
    if loader:
        loader.exec_module(package)
    name = ".".join((_PACKAGE, *folder.relative_to(project).parts))
    importlib.import_module(name)
    return name


class _BotLoader(SourceFileLoader):
    def get_source(self, fullname: str) -> str:
        """Decodes the file as Python does, or else as UTF-16 or a Windows code page."""
        from arena.core.files.text_reader import decode

        data = self.get_data(self.path)
        try:
            return decode(data) if b"\0" in data else importlib.util.decode_source(data)
        except (SyntaxError, UnicodeDecodeError):
            return decode(data)


class BotFinder:
    """Goes first in `sys.meta_path`, so the arena's modules are used, not copies beside the bot."""

    def __init__(
        self, folder: Path, modules: Mapping[str, str], package: str | None, seed: int
    ) -> None:
        self._folder = folder
        self._modules = modules
        self._package = None if (folder / f"{package}.py").is_file() else package
        self._seed = seed

    def provides(self, name: str) -> bool:
        return name in self._modules or name.partition(".")[0] in (self._package, _PACKAGE)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        prefix, _, rest = name.partition(".")
        if name in self._modules:
            return _alias(name, self._modules[name])
        if prefix == _PACKAGE and (last := rest.rpartition(".")[2]) in self._modules:
            return _alias(name, last)
        if name == self._package:
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [str(self._folder / name)]
            return spec
        if prefix == self._package and (
            rest in self._modules or PathFinder.find_spec(rest, [str(self._folder)])
        ):
            return _alias(name, rest)
        if name == "numpy.random":
            return _after_import(PathFinder.find_spec(name, path), lambda m: m.seed(self._seed))
        return None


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
