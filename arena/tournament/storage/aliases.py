"""Draws an alias for each team once, and keeps it in the private folder.

The draw is random, so a classmate cannot work out an alias from a name.
"""

import dataclasses
import itertools
import secrets
from collections.abc import Iterable, Iterator, Set

import msgspec
from msgspec.structs import replace

from arena.core.config import normalised_key
from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.tournament.course.spec import Course
from arena.tournament.storage.output_dir import OutputDir

_VERSION = 1
_ADJECTIVES = (
    "Amber Bold Brave Bright Calm Cheerful Clever Cosmic Curious Daring Eager Friendly Gentle "
    "Golden Happy Honest Jolly Keen Kind Lively Loyal Lucky Merry Mighty Nimble Noble Patient "
    "Playful Polite Proud Quick Quiet Silver Smart Snowy Steady Sunny Swift Wise Witty"
)
_ANIMALS = (
    "Alpaca Antelope Badger Bison Cheetah Condor Dolphin Eagle Falcon Flamingo Gazelle Gecko "
    "Giraffe Hedgehog Heron Ibex Jaguar Kangaroo Kingfisher Koala Lemur Leopard Llama Lynx Marmot "
    "Meerkat Narwhal Ocelot Octopus Orca Otter Owl Panda Pelican Penguin Puffin Reindeer Squirrel "
    "Toucan Zebra"
)


class _Version(msgspec.Struct):
    version: int


class _Stored(_Version):
    aliases: dict[str, str]  # by the name of the team; a team that has left keeps its alias


def with_aliases(course: Course, output: OutputDir) -> Course:
    """The same course, with `Team.alias` set for every team. `output` must be open."""
    teams = (one.team.name for contest in course.contests for one in contest.submissions)
    aliases = aliases_for(teams, output)
    contests = [
        dataclasses.replace(
            contest,
            submissions=[
                replace(one, team=replace(one.team, alias=aliases[one.team.name]))
                for one in contest.submissions
            ],
        )
        for contest in course.contests
    ]
    return dataclasses.replace(course, contests=contests)


def aliases_for(teams: Iterable[str], output: OutputDir) -> dict[str, str]:
    """Maps the name of each team to its alias. Only a new team gets a new alias."""
    names = list(dict.fromkeys(teams))
    aliases = _read(output) if names else {}
    if new := [name for name in names if name not in aliases]:
        taken = set(map(normalised_key, [*names, *aliases, *aliases.values()]))
        aliases.update(zip(new, _unused(taken), strict=False))
        output.private.mkdir(mode=0o700, parents=True, exist_ok=True)
        with atomic_write(output.aliases) as file:
            file.write(msgspec.json.format(msgspec.json.encode(_Stored(_VERSION, aliases))) + b"\n")
    return {name: aliases[name] for name in names}


def _read(output: OutputDir) -> dict[str, str]:
    path = output.aliases
    if not path.exists():
        return {}
    remedy = "Restore a copy, or delete it to give every team a new alias."
    try:
        content = path.read_bytes()
        if (version := msgspec.json.decode(content, type=_Version).version) > _VERSION:
            problem = f"this arena reads version {_VERSION}, not {version}. Upgrade the arena."
            raise InputError(problem, path)
        aliases = msgspec.json.decode(content, type=_Stored).aliases
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"the list of aliases is damaged ({error}). {remedy}", path) from None
    if len(set(filter(str.strip, aliases.values()))) < len(aliases):
        raise InputError(f"an alias is empty, or two teams have the same. {remedy}", path)
    return aliases


def _unused(taken: Set[str]) -> Iterator[str]:
    """In a random order. When all pairs of words are used up, they come again with a number."""
    pairs = list(itertools.product(_ADJECTIVES.split(), _ANIMALS.split()))
    for number in itertools.count(1):
        secrets.SystemRandom().shuffle(pairs)
        for pair in pairs:
            alias = " ".join(pair) + (f" {number}" if number > 1 else "")
            if normalised_key(alias) not in taken:
                yield alias
