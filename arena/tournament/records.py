"""The values that the parts of a tournament pass to each other and store."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from arena.core.results import Result

Keep = Literal["result", "replay", "viewer"]  # what a job returns; each includes those before it


class Snapshot(msgspec.Struct, frozen=True):
    """A built bot, kept in a zip archive. The archive is named after a hash of the submission."""

    digest: str
    main: str  # the bot as `--bots` would name it, relative to the top of the archive

    def hashed_values(self) -> dict[str, str]:
        """Stored hashes contain exactly these, even if the class gets more fields."""
        return {"digest": self.digest, "main": self.main}


class Team(msgspec.Struct, frozen=True):
    """The students behind a submission. Equal values in two contests are the same team."""

    name: str


class Submission(msgspec.Struct, frozen=True):
    team: Team
    path: Path  # a file, folder or zip archive; `bots.py:1` chooses one of a file's players


class Entry(msgspec.Struct, frozen=True):
    """One team's bot in one game, or a reference bot."""

    name: str  # unique in its contest
    snapshot: Snapshot | None  # None if it is broken
    team: Team | None  # None for a reference bot
    problem: str = ""  # one line, which the class may see
    detail: str = ""  # a traceback or build log, which only the instructor sees

    @property
    def is_reference(self) -> bool:
        return self.team is None


class Job(msgspec.Struct, frozen=True):
    """Everything that a worker needs to play one match, except the snapshots' archives."""

    id: str  # tells the results of jobs apart; it has no effect on the match
    game: str
    settings: dict[str, Any]  # all settings, including the defaults
    map_text: str | None  # None for the map that the seed makes
    seed: int
    names: tuple[str, ...]  # by seat; they replace what the bots call themselves
    snapshots: tuple[Snapshot, ...]
    sandbox: dict[str, int] | None  # the fields of `SandboxLimits`
    in_process: bool
    keep: Keep


class PlayedMatch(msgspec.Struct, frozen=True):
    result: Result
    replay: bytes | None
    viewer_data: bytes | None  # the script that the site's viewer loads; it has no logs
    seconds: float  # how long the match took, without unpacking the bots


class MachineFailure(msgspec.Struct, frozen=True):
    """The machine failed, so the match does not count and is played again."""

    cause: str
    played: PlayedMatch | None = None  # set if the match ended, but its faults are suspect


class SeatRecord(msgspec.Struct, frozen=True, array_like=True):
    name: str
    rank: int
    score: int
    faults: dict[str, int]  # only the kinds that occurred
    decisions: int
    wall_seconds: float
    slowest_seconds: float


class MatchRecord(msgspec.Struct, frozen=True, array_like=True):
    """A finished match. It is small, so that tens of thousands fit in memory."""

    key: str  # a hash of everything that decides the match; its files are named after it
    stage: str  # "league", or a knockout round such as "semi-final"
    seed: int
    map: str
    seats: tuple[SeatRecord, ...]


class KnockoutPairing(msgspec.Struct, frozen=True):
    """Two bots that meet in the knockout."""

    stage: str
    names: tuple[str, ...]  # only one if the bot goes on without playing (a bye)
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


class WinLossRecord(NamedTuple):
    """How often a bot finished ahead of an opponent, tied with it, and finished behind it."""

    wins: int = 0
    ties: int = 0
    losses: int = 0

    def plus(self, own: int, others: Iterable[int]) -> "WinLossRecord":
        """The record after a match in which the bot and its opponents had these ranks."""
        wins, ties, losses = self
        for other in others:
            wins, ties, losses = wins + (own < other), ties + (own == other), losses + (own > other)
        return WinLossRecord(wins, ties, losses)

    @property
    def matches(self) -> int:
        return self.wins + self.ties + self.losses

    @property
    def points(self) -> float:
        return self.wins + self.ties / 2

    @property
    def share(self) -> float:
        return self.points / self.matches

    def reaches(self, share: float) -> bool:
        # A share that was written as a percentage may have a tiny rounding error.
        return self.matches > 0 and self.share >= share - 1e-12
