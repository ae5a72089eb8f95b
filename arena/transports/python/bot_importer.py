"""Imports a bot's file, and supplies the modules that only bots can import."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any


def import_bot(path: Path) -> ModuleType:
    """Imports any file as a top-level module, so that its classes can be pickled."""
    name = path.stem.replace(".", "_")
    if name in sys.modules or name in sys.stdlib_module_names:
        name += "_bot"
    loader = _BotLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # This avoids the bytecode cache, which misses an edit made within the same second.
    exec(compile(loader.get_source(name), path, "exec", dont_inherit=True), module.__dict__)
    return module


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
        return name in self._modules or name.partition(".")[0] == self._package

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        prefix, _, rest = name.partition(".")
        if name in self._modules:
            return _alias(name, self._modules[name])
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
