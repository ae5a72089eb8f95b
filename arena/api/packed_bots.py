"""Finds the bots that a user names, also in archives, notebooks and project folders."""

import dataclasses
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path

from arena.core.bots.kinds import BotSpec, PythonBot
from arena.core.bots.lookup import expand_pattern, find_bot_in, find_bots, split_pick
from arena.core.bots.manifest import MANIFEST
from arena.core.errors import InputError, Warn
from arena.core.registry import GameBox
from arena.unpacking.file_names import is_packed, without_packing


def find_any_bots(words: Sequence[str], box: GameBox, warn: Warn) -> list[BotSpec]:
    if not words:
        return find_bots(words, box, warn)
    bots = []
    for source in (found for word in words for found in expand_pattern(word)):
        file, pick = split_pick(source)
        if _needs_unpacking(source, box):
            bots.append(_unpack(source, source, "", box, warn))
        elif file and _needs_unpacking(file, box):
            bots.append(_unpack(source, file, pick, box, warn))
        else:
            bots += find_bots([source], box, warn)
    return bots


def _needs_unpacking(word: str, box: GameBox) -> bool:
    try:
        path = Path(word).expanduser()
        if path.is_dir():
            return bool(word) and word not in box.bots and not (path / MANIFEST).is_file()
        return is_packed(path.name) and path.is_file()
    except (OSError, RuntimeError):  # `find_bots` says what is wrong with the name
        return False


def _unpack(source: str, file: str, pick: str, box: GameBox, warn: Warn) -> BotSpec:
    # These are slow to import, and most bots are plain files.
    from arena.unpacking.unpack import write_files
    from arena.unpacking.unpacked_bot import unpack_bot

    path = Path(file).expanduser().absolute()
    folder = Path(tempfile.mkdtemp(prefix="arena-bot-"))
    try:
        unpacked = unpack_bot(path, box)
        write_files(unpacked.files, folder)
        found = find_bot_in(folder, f"{unpacked.main}:{pick}" if pick else str(unpacked.main), box)
    except BaseException as error:
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, InputError):
            raise InputError(error.problem, source) from None
        raise
    for name, reason in unpacked.passed_over.items():
        warn(f"in {file}, {unpacked.shown} plays. {name} does not, because {reason}.")
    name = without_packing(path.resolve().name)
    bot = dataclasses.replace(found, source=source, name=name)
    weakref.finalize(bot, shutil.rmtree, folder, ignore_errors=True)
    return bot


def input_files(bot: BotSpec) -> list[str]:
    """What a replay must not overwrite."""
    return [str(bot.path), bot.source] if isinstance(bot, PythonBot) else [bot.source]
