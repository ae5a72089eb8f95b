"""A bot's files exist twice: the originals that the student edits, and the seat's copy."""

import contextlib
import importlib.util
import os
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

_INSTALLED = (Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parents[2])


class BotFiles(NamedTuple):
    original: Path
    copy: Path

    def holds(self, path: Path) -> bool:
        """Installed packages do not count, although they may lie inside the bot's folder."""
        return any(
            path.is_relative_to(folder)
            and "site-packages" not in path.relative_to(folder).parts
            and not any(path.is_relative_to(p) and p.is_relative_to(folder) for p in _INSTALLED)
            for folder in self
        )

    def in_copy(self, path: Path) -> Path:
        if path.is_relative_to(self.copy):
            return path
        return _counterpart(path, self.original, self.copy)

    def in_original(self, path: Path) -> Path:
        return _counterpart(path, self.copy, self.original)


class BotLoader(SourceFileLoader):
    """Runs the file at `path`, but tracebacks and debuggers show the file at `shown`."""

    def __init__(self, name: str, path: Path, shown: Path, builtins: dict[str, Any] | None) -> None:
        super().__init__(name, str(path))
        self._shown = shown
        self._builtins = builtins

    def get_source(self, fullname: str) -> str:
        return read_source(Path(self.path))

    def get_code(self, fullname: str) -> CodeType:
        # This avoids the bytecode cache, which misses an edit made within the same second.
        return compile(self.get_source(fullname), self._shown, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        if self._builtins:
            vars(module)["__builtins__"] = self._builtins
        exec(self.get_code(self.name), vars(module))


def read_source(path: Path) -> str:
    """Decodes the file as Python does, or else as UTF-16 or a Windows code page."""
    data = path.read_bytes()
    if b"\0" not in data:
        with contextlib.suppress(SyntaxError, UnicodeDecodeError):
            return importlib.util.decode_source(data)
    from arena.core.files.text_reader import decode

    return decode(data)


def _counterpart(path: Path, source: Path, target: Path) -> Path:
    if path.is_relative_to(source):
        other = target / path.relative_to(source)
        if os.path.exists(other):  # noqa: PTH110
            return other
    return path
