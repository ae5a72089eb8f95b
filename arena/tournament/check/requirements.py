"""What `arena check` asks of a bot: a course's contest or plain settings, with short matches."""

import contextlib
import dataclasses
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from arena.core import limits
from arena.core.config import SettingOverride, convert, normalised_key
from arena.core.errors import InputError, Warn
from arena.core.files.text_reader import read_text
from arena.core.files.yaml_reader import read_nested_mapping
from arena.core.registry import GameBox, find_game
from arena.core.settings import Settings
from arena.tournament.course.reader import read_course
from arena.tournament.course.spec import SEED, Contest, SandboxMode, read_map, read_seats

_MAPS = 3
# The default length is divided by this, because a round means something else in each game.
_SHORTEN_BY = 5
_FEWEST_ROUNDS = 20
_GAMES_KEY = re.compile(r"^\s*games\s*:", re.MULTILINE | re.IGNORECASE)


class Requirements(NamedTuple):
    contest: Contest  # without submissions
    sandbox: SandboxMode
    full_rounds: int  # of a match that is not cut short


def is_course(config: str) -> bool:
    """Whether this is a course file, and not a config."""
    path = Path(config)
    try:
        return any(normalised_key(entry.key) == "games" for entry in read_nested_mapping(path))
    except InputError:
        pass
    try:  # the course reader will then say what is wrong with it
        return bool(_GAMES_KEY.search(read_text(path, limits.YAML_BYTES)))
    except InputError:
        return False


def course_requirements(path: Path, game: str, rounds: str | None, warn: Warn) -> Requirements:
    course = read_course(path, warn, game)
    [contest] = course.contests
    length = _short_rounds(contest.settings)
    if rounds is not None:
        length = convert(SettingOverride("rounds", rounds), int, 1, limits.ROUNDS)
    short = dataclasses.replace(
        contest,
        settings=dataclasses.replace(contest.settings, rounds=length),
        references=contest.references or list(contest.box.bots),
    )
    return Requirements(short, course.sandbox, contest.settings.rounds)


def game_requirements(
    game: str, config: str | None, overrides: Sequence[SettingOverride], warn: Warn
) -> Requirements:
    """`overrides` come from the command line. If they set `rounds`, matches are not shortened."""
    box = find_game(game)
    full = box.settings(config, overrides)
    shorter = SettingOverride("rounds", _short_rounds(full))
    settings = box.settings(config, [shorter, *overrides])
    seats = read_seats(None, box)
    contest = Contest(
        name=box.game.name,
        box=box,
        settings=settings,
        maps=_maps(box, settings, seats, warn),
        submissions=[],
        references=list(box.bots),
        seats=seats,
    )
    return Requirements(contest, "auto", full.rounds)


def _short_rounds(settings: Settings) -> int:
    return min(settings.rounds, max(_FEWEST_ROUNDS, type(settings)().rounds // _SHORTEN_BY))


def _maps(box: GameBox, settings: Settings, seats: int, warn: Warn) -> list[tuple[str, str | None]]:
    """The map that was set, or else the game's default map and other bundled maps that fit."""
    maps = [read_map(settings.map, box, settings, seats, warn)]
    # A game may use one of its bundled maps as the default.
    default = maps[0][1] or box.make_map(settings, seats, SEED)
    for path in () if settings.map else box.maps.values():
        with contextlib.suppress(InputError):
            name, text = read_map(str(path), box, settings, seats, warn)
            if text != default:
                maps.append((name, text))
        if len(maps) == _MAPS:
            break
    return maps
