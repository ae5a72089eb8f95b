"""Reads a bot.yaml, which says how to build and start a bot."""

import shlex
from pathlib import Path

from arena.core.bots.kinds import BotSpec, Program, PythonBot, may_define_players
from arena.core.config import SettingOverride, convert, normalised_key, without_version_and_game
from arena.core.errors import InputError, did_you_mean

MANIFEST = "bot.yaml"

_PROGRAM_KEYS = ("run", "build", "keep_alive")


def read_manifest(source: str, path: Path, game: str) -> BotSpec:
    # YAML is slow to import, and most bots have no bot.yaml.
    from arena.core.files.yaml_reader import read_flat_mapping

    known = ("name", "python", *_PROGRAM_KEYS)
    keys = {normalised_key(key): key for key in known}
    given: dict[str, SettingOverride] = {}
    for key, value, line in without_version_and_game(read_flat_mapping(path), path, game):
        if normalised_key(key) not in keys:
            hint = did_you_mean(key, known) or f" The keys are: game, {', '.join(known)}."
            raise InputError(f"there is no key '{key}'.{hint}", path, line)
        name = keys[normalised_key(key)]
        if name in given:
            problem = f"'{key}' is already set in line {given[name].line}. Keep one."
            raise InputError(problem, path, line)
        if value is not None:
            given[name] = SettingOverride(key, value, path, line)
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


def _python_file(override: SettingOverride, folder: Path) -> Path:
    name: str = convert(override, str)
    path = folder / name
    files = sorted(file.name for file in folder.iterdir() if file.suffix.lower() == ".py")
    if name not in files or not path.is_file():
        hint = did_you_mean(name, files) or " Name the one that has `players`."
        problem = f"there is no Python file '{name}' beside this one.{hint}"
    elif not may_define_players(path):
        problem = f"{name} has no `players`. End it with `players = [MyBot()]`."
    else:
        return path
    raise InputError(problem, override.file, override.line)


def _command(override: SettingOverride) -> tuple[str, ...]:
    words = override.value
    if isinstance(words, str):
        lexer = shlex.shlex(words, posix=True)
        # Without an escape character, Windows paths keep their backslashes.
        lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
        try:
            words = list(lexer)
        except ValueError:
            problem = f"{override.key} has a quotation mark that is never closed."
            raise InputError(problem, override.file, override.line) from None
    if not (isinstance(words, list) and words and all(map(_is_word, words))):
        problem = f"{override.key} should be a command, or the list of its words."
        raise InputError(problem, override.file, override.line)
    if {"&&", "||", "|", ";", ">", "<"} & set(words):
        problem = f'{override.key} is not given to a shell. Put it in a script, or use sh -c "...".'
        raise InputError(problem, override.file, override.line)
    return tuple(words)


def _is_word(word: object) -> bool:
    return isinstance(word, str) and "\0" not in word
