"""Finds the bot among the files that were handed in, and the modules that a lone file needs."""

import re
from collections.abc import Callable
from pathlib import Path

from arena.core import limits
from arena.core.bots.kinds import may_define_players
from arena.core.bots.lookup import is_script_bot
from arena.core.bots.manifest import MANIFEST
from arena.core.errors import InputError
from arena.core.files.text_reader import decode
from arena.core.registry import GameBox
from arena.tournament.submissions.unpack import PROGRAM_HEADERS

# Notepad adds `.txt`, and Windows hides that ending.
MANIFEST_NAMES = (MANIFEST, "bot.yml", f"{MANIFEST}.txt")
_MAIN_STEMS = ("bot", "main")
# A pattern is used instead of a parser, so that it also works on a file with a syntax error.
_IMPORT = re.compile(r"^[ \t]*(?:from|import)[ \t]+([^#\n]+)", re.MULTILINE)


def locate_bot(top: Path, box: GameBox) -> Path:
    """Takes the first kind of bot that occurs, and of those the file nearest the top folder."""
    files = sorted(path for path in top.rglob("*") if path.is_file())
    modules = [path for path in files if path.suffix.lower() == ".py"]
    found = (
        [path for path in files if path.name.lower() in MANIFEST_NAMES]
        or _bots_among([path for path in modules if may_define_players(path)])
        or [path for path in files if path.suffix.lower() == ".jar"]
        or [path for path in files if is_script_bot(path, box)]
        or [path for path in files if files == [path] and path not in modules and _may_run(path)]
    )
    if not found:
        remedy = f"a Python file that ends with `players = [MyBot()]`, or a {MANIFEST}"
        raise InputError(f"it holds no bot. Hand in {remedy}, as it is or in a .zip.")
    depth = min(len(path.parts) for path in found)
    found = [path for path in found if len(path.parts) == depth]
    found = [path for path in found if path.stem.lower() in _MAIN_STEMS] or found
    if len(found) > 1:
        listed = ", ".join(path.relative_to(top).as_posix() for path in found[:3])
        raise InputError(f"it holds several bots ({listed}). Keep one, or name it bot.py.")
    return found[0]


def with_imports(file: Path, belongs: Callable[[Path], bool]) -> list[Path]:
    """The file, and the modules and packages next to it that it imports and `belongs` accepts."""
    found = [file]
    for module in found:
        for word in sorted(_imported_words(module)):
            neighbour = file.with_name(f"{word}.py")
            if neighbour not in found and neighbour.is_file() and belongs(neighbour):
                found.append(neighbour)
            package = file.with_name(word)
            if (package / "__init__.py").is_file() and belongs(package):
                found += [part for part in sorted(package.rglob("*.py")) if part not in found]
    return found


def _bots_among(modules: list[Path]) -> list[Path]:
    """Skips test files, and modules that another module imports."""
    modules = [path for path in modules if not path.name.startswith("test_")] or modules
    imported = {word for path in modules for word in _imported_words(path) - {path.stem}}
    return [
        path for path in modules if path.stem not in imported or path.stem.lower() in _MAIN_STEMS
    ] or modules


def _imported_words(module: Path) -> set[str]:
    if module.suffix.lower() != ".py":
        return set()
    with module.open("rb") as file:
        text = decode(file.read(limits.FILE_BYTES))
    return set(re.findall(r"\b\w{1,60}\b", " ".join(_IMPORT.findall(text))))


def _may_run(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4).startswith(PROGRAM_HEADERS)
