"""The two kinds of bot, and the check whether a Python file is a bot or a helper module."""

import dataclasses
import re
import symtable
import warnings
from pathlib import Path

from arena.core import limits

_STAR_IMPORT = re.compile(r"^from +\.*([\w.]{1,200}) +import +\*", re.MULTILINE)


@dataclasses.dataclass(frozen=True)
class PythonBot:
    source: str  # as the user gave it
    name: str
    path: Path
    pick: str | None = None  # an entry of `players`, by index or by name
    project: Path | None = None  # a folder above the file's, whose other files the bot may use

    @property
    def folder(self) -> Path:
        return self.project or self.path.parent

    @property
    def depth(self) -> int:
        """How many folders lie between `folder` and the file."""
        return len(self.path.parent.parts) - len(self.folder.parts)


@dataclasses.dataclass(frozen=True)
class Program:
    source: str
    name: str
    folder: Path
    run: tuple[str, ...]
    build: tuple[str, ...] = ()
    keep_alive: bool = False
    jar: Path | None = None  # set if the user named a jar file
    pick: str | None = None  # chooses one of the bots in the jar


BotSpec = PythonBot | Program


def may_define_players(path: Path, importers: tuple[Path, ...] = ()) -> bool:
    """Does not run the file, because a pattern such as `*.py` may have matched any script."""
    try:
        with path.open("rb") as file:
            code = file.read(limits.FILE_BYTES + 1)
        with warnings.catch_warnings(action="ignore"):
            # latin-1 takes any bytes, and the name that we look for is ASCII.
            text = code.removeprefix(b"\xef\xbb\xbf").decode("latin-1")
            names = symtable.symtable(text, str(path), "exec").get_identifiers()
    except (OSError, SyntaxError, ValueError, RecursionError, MemoryError):
        return True  # loading it will show its author what is wrong
    if "players" in names or len(code) > limits.FILE_BYTES:
        return True
    for module in _STAR_IMPORT.findall(text):
        relative = module.replace(".", "/")
        for name in (f"{relative}.py", f"{relative}/__init__.py", f"{Path(relative).name}.py"):
            source = path.parent / name
            is_new = source not in importers and source.is_file()
            if is_new and may_define_players(source, (*importers, source)):
                return True
    return False
