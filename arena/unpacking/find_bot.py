"""Finds the bots among the files that were handed in, and chooses the one that plays."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from arena.core import limits
from arena.core.bots.kinds import may_define_players
from arena.core.bots.lookup import is_script_bot
from arena.core.bots.manifest import MANIFEST
from arena.core.errors import InputError
from arena.core.files.text_reader import decode
from arena.core.registry import GameBox
from arena.unpacking.known_files import HANDOUT, KnownFiles
from arena.unpacking.unpack import PROGRAM_HEADERS, Files

# Notepad adds `.txt`, and Windows hides that ending.
MANIFEST_NAMES = (MANIFEST, "bot.yml", f"{MANIFEST}.txt")
# If a submission has several kinds of bot, the first kind plays.
_KINDS = (f"a {MANIFEST}", "a Python file", "a jar", "a program", "a notebook or text file")
_MANIFEST, _PYTHON, _JAR, _PROGRAM, _CONVERTED = range(len(_KINDS))
_MAIN_STEMS = ("bot", "main")
_DOCUMENTS = (".pdf", ".md", ".docx", ".odt")
# A pattern is used instead of a parser, so that it also works on a file with a syntax error.
_IMPORT = re.compile(r"^[ \t]*(?:from|import)[ \t]+([^#\n]+)", re.MULTILINE)


class Candidate(NamedTuple):
    """A file that could be the bot."""

    name: PurePosixPath
    shown: str  # its name as it was handed in
    kind: int
    is_doubtful: bool  # it has a syntax error, and nothing in it looks like a bot
    uses: list[PurePosixPath]  # itself, and the files that it imports or names
    spread: tuple[float, float]  # of the rarest file that it uses, and of the file itself

    @property
    def is_manifest(self) -> bool:
        return self.kind == _MANIFEST

    @property
    def is_python(self) -> bool:
        return self.kind in (_PYTHON, _CONVERTED)

    @property
    def is_converted(self) -> bool:
        return self.kind == _CONVERTED


def find_candidates(
    top: Path,
    files: Files,
    converted: dict[PurePosixPath, PurePosixPath],
    box: GameBox,
    known: KnownFiles,
) -> list[Candidate]:
    """`top` holds `files`. `converted` gives the earlier names of notebooks and text files."""
    kinds = {}
    for name in sorted(files):
        is_module = name.suffix.lower() == ".py"
        if name.name.lower() in MANIFEST_NAMES:
            kinds[name] = _MANIFEST
        elif is_module and may_define_players(top / name):
            kinds[name] = _CONVERTED if name in converted else _PYTHON
        elif name.suffix.lower() == ".jar":
            kinds[name] = _JAR
        elif is_script_bot(top / name, box) or (
            len(files) == 1 and not is_module and files[name].data.startswith(PROGRAM_HEADERS)
        ):
            kinds[name] = _PROGRAM
    if len(kinds) > limits.SUBMISSION_BOTS:
        raise InputError(f"it holds more than {limits.SUBMISSION_BOTS} bots. Hand in only yours.")
    spreads = {name: known.spread(file.data) for name, file in files.items()}
    candidates = []
    for name, kind in kinds.items():
        text = "" if kind == _JAR else decode(files[name].data[: limits.FILE_BYTES])
        uses = _used_files(top, name, text, files, kinds)
        is_doubtful = kind in (_PYTHON, _CONVERTED) and not re.search(r"players|import +\*", text)
        spread = min(spreads[one] for one in uses), spreads[name]
        shown = str(converted.get(name, name))
        candidates.append(Candidate(name, shown, kind, is_doubtful, uses, spread))
    return candidates


def choose(candidates: list[Candidate], files: Files) -> tuple[Candidate, dict[str, str]]:
    """The bot that plays, and why each of the others does not."""
    left, reasons = candidates, {}

    def keep_lowest(key: Callable[[Candidate], Any], why: Callable[[Candidate], str]) -> None:
        nonlocal left
        lowest = min(map(key, left))
        reasons.update({one.shown: why(one) for one in left if key(one) != lowest})
        left = [one for one in left if key(one) == lowest]

    keep_lowest(lambda one: one.is_doubtful, lambda _: "it is not valid Python")
    keep_lowest(lambda one: one.spread, _why_not_own)
    first_kind = _KINDS[min(one.kind for one in left)]
    keep_lowest(lambda one: one.kind, lambda _: f"{first_kind} comes first")
    keep_lowest(
        lambda one: one.is_python and one.name.name.startswith("test_"), lambda _: "it is a test"
    )
    imported = {
        word
        for one in left
        if one.is_python
        for word in imported_words(files[one.name].data) - {one.name.stem}
    }
    keep_lowest(
        lambda one: one.name.stem in imported and not _is_main(one),
        lambda _: "another bot imports it",
    )
    keep_lowest(lambda one: len(one.name.parts), lambda _: "it is in a deeper folder")
    keep_lowest(lambda one: not _is_main(one), lambda _: "a file named bot or main comes first")
    if len(left) > 1:
        if left[0].spread[0] == HANDOUT:
            raise only_handout()
        listed = ", ".join(one.shown for one in left[:3])
        raise InputError(f"it holds several bots ({listed}). Keep one, or name it bot.py.")
    return left[0], reasons


def only_handout() -> InputError:
    remedy = "Add your own bot, in a file that ends with `players = [MyBot()]`."
    return InputError(f"every bot in it is an unchanged copy from the handout. {remedy}")


def with_imports(
    file: Path, belongs: Callable[[Path], bool], code: bytes | None = None
) -> list[Path]:
    """The file, and the modules and packages next to it that it imports and `belongs` accepts.

    `code` replaces the content of the file, which may be a notebook.
    """
    found = [file]
    for module in found:
        if module == file and code is not None:
            words = imported_words(code)
        elif module.suffix.lower() == ".py":
            with module.open("rb") as stream:
                words = imported_words(stream.read(limits.FILE_BYTES))
        else:
            continue
        for word in sorted(words):
            neighbour = file.with_name(f"{word}.py")
            if neighbour not in found and neighbour.is_file() and belongs(neighbour):
                found.append(neighbour)
            package = file.with_name(word)
            if (package / "__init__.py").is_file() and belongs(package):
                found += [part for part in sorted(package.rglob("*.py")) if part not in found]
    return found


def imported_words(code: bytes) -> set[str]:
    text = decode(code[: limits.FILE_BYTES])
    return set(re.findall(r"\b\w{1,60}\b", " ".join(_IMPORT.findall(text))))


def _used_files(
    top: Path, name: PurePosixPath, text: str, files: Files, bots: Iterable[PurePosixPath]
) -> list[PurePosixPath]:
    """A team may have changed only a helper or a data file of the bot that was given out."""
    if name.name.lower() in MANIFEST_NAMES:
        used = {
            other
            for other in files
            if other.is_relative_to(name.parent)
            and (other.name in text or not (other in bots or other.suffix.lower() in _DOCUMENTS))
        }
    else:
        modules = with_imports(top / name, lambda _: True)
        used = {PurePosixPath(path.relative_to(top).as_posix()) for path in modules}
        quoted = set(re.findall(r"""([^"'/\\\n]{1,255})["']""", text))
        used |= {other for other in files if other.name in quoted and other not in bots}
    return [name, *(one for one in used - {name} if one in files and files[one].data.strip())]


def _is_main(candidate: Candidate) -> bool:
    return candidate.name.stem.lower() in _MAIN_STEMS


def _why_not_own(candidate: Candidate) -> str:
    spread = candidate.spread[1]
    if spread == HANDOUT:
        return "it is unchanged from the handout"
    return f"{spread:.0f} teams have the same file"
