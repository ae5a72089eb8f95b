"""Turns the arguments of `--bots` into Python bots and programs."""

import dataclasses
import glob
import os
from collections.abc import Sequence
from pathlib import Path

from arena.core.bots.kinds import BotSpec, Program, PythonBot, may_define_players
from arena.core.bots.manifest import MANIFEST, read_manifest
from arena.core.errors import InputError, Warn
from arena.core.registry import GameBox, find_file


def find_bots(words: Sequence[str], box: GameBox, warn: Warn) -> list[BotSpec]:
    """If `words` is empty, returns as many bundled bots as fit, repeated if they are too few."""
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
                warn(no_players_warning(bot))
    return bots


def find_bot_in(folder: Path, main: str, box: GameBox) -> BotSpec:
    """The bot of an unpacked submission. A file without `players` is reported by the match."""
    bot = _find_bot(str(folder / main), box)
    if not isinstance(bot, PythonBot):
        return bot
    if not may_define_players(bot.path) and is_script_bot(bot.path, box):
        return _read_program(bot.source, bot.path, box.game.name)
    return dataclasses.replace(bot, project=folder.absolute())


def no_players_warning(bot: BotSpec) -> str:
    return f"{bot.source} is skipped: it has no `players`, so it is taken for a helper module."


def _read_program(source: str, path: Path, game: str) -> BotSpec:
    """`path` is an executable, a folder with a bot.yaml, or the bot.yaml itself."""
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
    """Expands a pattern such as `*.py`, because Windows shells do not."""
    if not set(word) & set("*?[") or any(map(os.path.exists, (word, split_pick(word)[0]))):
        return [word]
    matches = sorted(glob.glob(os.path.expanduser(word), recursive=True))  # noqa: PTH111, PTH207
    if not matches:
        raise InputError(f"no file matches '{word}'.")
    return matches


def split_pick(source: str) -> tuple[str, str]:
    """The two parts of FILE:PICK. FILE is empty if there is no colon, or only that of a drive."""
    drive, rest = os.path.splitdrive(source)
    file, colon, pick = rest.rpartition(":")
    return (drive + file, pick) if colon else ("", "")


def _find_bot(source: str, box: GameBox) -> BotSpec:
    file, pick = split_pick(source)
    has_entries = file.lower().endswith((".py", ".jar", MANIFEST))
    if not (file and (has_entries or os.path.isfile(Path(file, MANIFEST)))):  # noqa: PTH113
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


def is_script_bot(path: Path, box: GameBox) -> bool:
    """Whether a Python file is an executable that uses the game's protocol, and not a tool."""
    code = path.read_bytes()
    uses_protocol = any(word.encode() in code for word in box.program_words)
    return code.startswith(b"#!") and os.access(path, os.X_OK) and uses_protocol
