"""The values that the parts of a tournament hand to each other, and that the store keeps."""

from typing import Any, Literal

import msgspec

from arena.core.results import Result


class Snapshot(msgspec.Struct, frozen=True):
    """A built bot, frozen as an archive that is named after the content that was handed in."""

    digest: str
    main: str  # what `--bots` would take, relative to the archive's top


class Entry(msgspec.Struct, frozen=True):
    """One team's bot in one game, or a reference bot."""

    name: str  # distinct within its game; the same name in another game is the same team
    snapshot: Snapshot | None  # None if it is broken
    is_reference: bool = False
    problem: str = ""  # one line, which the class may see
    detail: str = ""  # a traceback or build log, for the instructor alone


class Job(msgspec.Struct, frozen=True):
    """All that a machine needs to play one match, beside the snapshots' archives."""

    game: str
    settings: dict[str, Any]  # every one of them
    map_text: str | None  # None for the map that the seed makes
    seed: int
    names: tuple[str, ...]  # by seat; they replace what the bots call themselves
    snapshots: tuple[Snapshot, ...]
    sandbox: dict[str, int] | None  # the fields of `Sandbox`
    in_process: bool = False
    keep: Literal["result", "replay", "film"] = "film"  # each includes those before it


class Played(msgspec.Struct, frozen=True):
    result: Result
    replay: bytes | None
    film: bytes | None  # the script that the site's viewer loads; it has no logs
    seconds: float  # in the match itself


class Spoiled(msgspec.Struct, frozen=True):
    """The host failed, so the match counts for nobody and is played again."""

    cause: str
    played: Played | None = None  # if the match ended, with faults that the host may have caused


class SeatRecord(msgspec.Struct, frozen=True, array_like=True):
    name: str
    rank: int
    score: int
    faults: dict[str, int]  # only the kinds that occurred
    decisions: int
    wall_seconds: float
    slowest_seconds: float


class MatchRecord(msgspec.Struct, frozen=True, array_like=True):
    """A finished match, small enough to hold tens of thousands."""

    key: str  # a hash of what decides the match; it names the replay and the film
    stage: str  # "league", or a knockout round such as "semi-final"
    seed: int
    map: str
    seats: tuple[SeatRecord, ...]


class Tie(msgspec.Struct, frozen=True):
    """One pairing of a knockout final."""

    stage: str
    names: tuple[str, ...]  # one for a bye
    points: tuple[float, ...]
    winner: str


class Rating(msgspec.Struct, frozen=True):
    name: str
    rank: int
    rating: float
    low: float
    high: float
    matches: int
    close_to_next: bool  # it cannot be told apart from the one below
