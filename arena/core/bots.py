"""What `--bots` may name, and how each name is understood."""

import dataclasses
import glob
import os
import re
import shlex
import symtable
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from arena.core import limits
from arena.core.config import Choice, convert, spelling, without_heading
from arena.core.errors import InputError, did_you_mean
from arena.core.registry import GameBox, find_file
from arena.core.yamltext import read_flat_record

MANIFEST = "bot.yaml"

_PROGRAM_KEYS = ("run", "build", "keep_alive")
_STAR_IMPORT = re.compile(r"^from +\.*([\w.]{1,200}) +import +\*", re.MULTILINE)


@dataclasses.dataclass(frozen=True)
class PythonBot:
    source: str  # as the user gave it
    name: str
    path: Path
    pick: str | None = None  # an entry of `players`, by index or by name

    @property
    def folder(self) -> Path:
        return self.path.parent


@dataclasses.dataclass(frozen=True)
class Program:
    source: str
    name: str
    folder: Path
    run: tuple[str, ...]
    build: tuple[str, ...] = ()
    keep_alive: bool = False
    jar: Path | None = None  # if that is what was given
    pick: str | None = None  # one of several bots in it


Bot = PythonBot | Program


def find_bots(words: Sequence[str], box: GameBox, note: Callable[[str], None]) -> list[Bot]:
    """Without words, the bundled bots: as many as fit, and repeated if they are too few."""
    if not words:
        if not box.bots:
            raise InputError(f"{box.game.name} bundles no bots. Name some with --bots.")
        bundled = [PythonBot(name, name, path) for name, path in box.bots.items()]
        count = min(max(len(bundled), box.game.seats[0]), box.game.seats[-1])
        return [bundled[seat % len(bundled)] for seat in range(count)]
    bots = []
    for word in words:
        for source in expand_pattern(word):
            bot = _find_bot(source, box)
            if isinstance(bot, Program) or may_define_players(bot.path):
                bots.append(bot)
            elif is_script_bot(bot.path, box):
                bots.append(_read_program(source, bot.path, box.game.name))
            else:
                note(no_players_note(bot))
    return bots


def no_players_note(bot: Bot) -> str:
    return f"{bot.source} is skipped: it has no `players`, so it is taken for a helper module."


def _read_program(source: str, path: Path, game: str) -> Bot:
    """An executable, or a folder with a manifest, or that manifest itself."""
    if path.is_dir():
        if not (path / MANIFEST).is_file():
            remedy = f"Name a file in it, such as {Path(source, '*.py')}, or add a {MANIFEST}."
            raise InputError(f"this folder has no {MANIFEST}. {remedy}", source)
        path /= MANIFEST
    if path.name == MANIFEST:
        return read_manifest(source, path, game)
    if not os.access(path, os.X_OK):
        remedy = f"Make it executable (chmod +x), or say how to run it in a {MANIFEST}."
        raise InputError(f"is neither a Python file nor executable. {remedy}", source)
    return Program(source, path.stem, path.absolute().parent, (str(path.absolute()),))


def expand_pattern(word: str) -> list[str]:
    """Windows shells leave patterns to the program."""
    if not set(word) & set("*?[") or any(map(os.path.exists, (word, word.rpartition(":")[0]))):
        return [word]
    matches = sorted(glob.glob(os.path.expanduser(word), recursive=True))  # noqa: PTH111, PTH207
    if not matches:
        raise InputError(f"no file matches '{word}'.")
    return matches


def _find_bot(source: str, box: GameBox) -> Bot:
    file, colon, pick = source.rpartition(":")
    has_entries = file.lower().endswith((".py", ".jar", MANIFEST))
    if not (colon and (has_entries or os.path.isfile(Path(file, MANIFEST)))):  # noqa: PTH113
        file, pick = source, ""
    path = find_file(file, box.bots, "bot")
    if path.suffix.lower() == ".py" and path.is_file():
        return PythonBot(source, Path(file).stem, path.absolute(), pick or None)
    if path.suffix.lower() == ".jar" and path.is_file():
        jar = path.absolute()
        return Program(
            source, jar.stem, jar.parent, ("java", "-jar", str(jar)), jar=jar, pick=pick or None
        )
    bot = _read_program(source, path, box.game.name)
    if pick and isinstance(bot, Program):
        raise InputError(f"a program has no entries to pick from. Leave out ':{pick}'.", source)
    return dataclasses.replace(bot, pick=pick or None)


def may_define_players(path: Path, asked_by: tuple[Path, ...] = ()) -> bool:
    """Decided without running the file, since a pattern may have caught any script."""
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
            is_new = source not in asked_by and source.is_file()
            if is_new and may_define_players(source, (*asked_by, source)):
                return True
    return False


def is_script_bot(path: Path, box: GameBox) -> bool:
    """A program that happens to be in Python, as opposed to a tool that lies among the bots."""
    code = path.read_bytes()
    talks = any(word.encode() in code for word in box.program_words)
    return code.startswith(b"#!") and os.access(path, os.X_OK) and talks


def read_manifest(source: str, path: Path, game: str) -> Bot:
    known = ("name", "python", *_PROGRAM_KEYS)
    keys = {spelling(key): key for key in known}
    given: dict[str, Choice] = {}
    for key, value, line in without_heading(read_flat_record(path), path, game):
        if spelling(key) not in keys:
            hint = did_you_mean(key, known) or f" The keys are: game, {', '.join(known)}."
            raise InputError(f"there is no key '{key}'.{hint}", path, line)
        name = keys[spelling(key)]
        if name in given:
            problem = f"'{key}' is already set in line {given[name].line}. Keep one."
            raise InputError(problem, path, line)
        if value is not None:
            given[name] = Choice(key, value, path, line)
    folder = path.absolute().parent
    name = convert(given["name"], str) if "name" in given else folder.resolve().name
    if "python" in given:
        for other in (given[key] for key in _PROGRAM_KEYS if key in given):
            problem = f"'{other.key}' is for programs. Remove it, or the line with 'python'."
            raise InputError(problem, path, other.line)
        return PythonBot(source, name, _python_file(given["python"], folder))
    if "run" not in given:
        remedy = "Add 'run: COMMAND', or 'python: FILE.py'."
        raise InputError(f"does not say how to start the bot. {remedy}", path)
    return Program(
        source,
        name,
        folder,
        _command(given["run"]),
        _command(given["build"]) if "build" in given else (),
        "keep_alive" in given and convert(given["keep_alive"], bool),
    )


def _python_file(choice: Choice, folder: Path) -> Path:
    name: str = convert(choice, str)
    path = folder / name
    files = sorted(file.name for file in folder.iterdir() if file.suffix.lower() == ".py")
    if name not in files or not path.is_file():
        hint = did_you_mean(name, files) or " Name the one that has `players`."
        problem = f"there is no Python file '{name}' beside this one.{hint}"
    elif not may_define_players(path):
        problem = f"{name} has no `players`. End it with `players = [MyBot()]`."
    else:
        return path
    raise InputError(problem, choice.file, choice.line)


def _command(choice: Choice) -> tuple[str, ...]:
    words = choice.value
    if isinstance(words, str):
        lexer = shlex.shlex(words, posix=True)
        # Without an escape character, Windows paths keep their backslashes.
        lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
        try:
            words = list(lexer)
        except ValueError:
            problem = f"{choice.key} has a quotation mark that is never closed."
            raise InputError(problem, choice.file, choice.line) from None
    if not (isinstance(words, list) and words and all(map(_is_word, words))):
        problem = f"{choice.key} should be a command, or the list of its words."
        raise InputError(problem, choice.file, choice.line)
    if {"&&", "||", "|", ";", ">", "<"} & set(words):
        problem = f'{choice.key} is not given to a shell. Put it in a script, or use sh -c "...".'
        raise InputError(problem, choice.file, choice.line)
    return tuple(words)


def _is_word(word: object) -> bool:
    return isinstance(word, str) and "\0" not in word
