"""The values that the parts of a tournament pass to each other and store."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from arena.core.results import PlayerResult, Result

Keep = Literal["result", "replay", "viewer"]  # what a job returns; each includes those before it

FORFEIT_RULE = (
    "A bot forfeits a match if it drops out, or has faults in more than half of its decisions. "
    "A forfeit counts as a loss, whatever the score is."
)


class Snapshot(msgspec.Struct, frozen=True):
    """A built bot, kept in a zip archive. The archive is named after a hash of the submission."""

    digest: str
    main: str  # the bot as `--bots` would name it, relative to the top of the archive

    def hashed_values(self) -> dict[str, str]:
        """Stored hashes contain exactly these, even if the class gets more fields."""
        return {"digest": self.digest, "main": self.main}


class Student(msgspec.Struct, frozen=True):
    """What a download or the roster says about one person. An unknown value is empty."""

    name: str
    email: str = ""
    login: str = ""
    id: str = ""  # the learning platform's


class Team(msgspec.Struct, frozen=True):
    """The students behind a submission. Equal values in two contests are the same team."""

    name: str
    members: tuple[Student, ...] = ()  # empty if only a file name is known
    alias: str = ""  # replaces the name on the public site


class Origin(msgspec.Struct, frozen=True):
    """Where a submission came from. The public site shows none of this."""

    source: str = ""  # its path, as the instructor would look for it
    platform: str = ""  # such as "moodle"; empty for an ordinary folder
    id: str = ""  # the platform's id of the student or group, in this download
    is_group: bool = False
    students: tuple[Student, ...] = ()  # as far as this download names them
    folder: str = ""  # the name by which the platform takes feedback back
    is_late: bool = False


class Submission(msgspec.Struct, frozen=True):
    team: Team
    path: Path  # a file, folder or archive; `bots.py:1` chooses one of a file's players
    origin: Origin = Origin()
    bot: str = ""  # the instructor's choice among its files, such as `final.py:2`
    problem: str = ""  # why its files could not be taken from the download


class SourceSeen(msgspec.Struct, frozen=True):
    """A download, and the platform that it was found to come from."""

    path: str
    platform: str
    hand_ins: int


class Attendance(msgspec.Struct):
    """What the instructor must know about a contest's submissions, beside the entries."""

    sources: list[SourceSeen] = []
    notes: list[str] = []  # sentences, such as which work replaced which
    excluded: dict[str, str] = {}  # the reason, by team
    missing: list[Team] = []  # they are on the roster, and handed in nothing
    unclaimed: list[str] = []  # the teams that belong to nobody on the roster


class Adjustment(msgspec.Struct, frozen=True):
    """A change to one team's points in one contest, from the course file."""

    points: float
    reason: str
    is_added: bool  # otherwise these points replace those of the grading rules


class Entry(msgspec.Struct, frozen=True):
    """One team's bot in one game, or a reference bot."""

    name: str  # unique in its contest
    snapshot: Snapshot | None  # None if it is broken
    team: Team | None  # None for a reference bot
    problem: str = ""  # one line, which the class may see
    detail: str = ""  # a traceback or build log, which only the instructor sees
    origin: Origin = Origin()
    played: str = ""  # the file that plays, with its class if it is a Python bot
    passed_over: tuple[str, ...] = ()  # the other bots in the submission, each with the reason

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
    classes: tuple[tuple[str, ...], ...] = ()  # by seat: those in a Python bot's `players`


class MachineFailure(msgspec.Struct, frozen=True):
    """The machine failed, so the match does not count and is played again."""

    cause: str
    played: PlayedMatch | None = None  # set if the match ended, but its faults are suspect


class SeatRecord(msgspec.Struct, frozen=True, array_like=True):
    name: str
    rank: int  # in the tournament, where a forfeit is last
    score: int
    faults: dict[str, int]  # only the kinds that occurred
    decisions: int
    wall_seconds: float
    slowest_seconds: float
    game_rank: int = 0  # by the rules of the game alone
    forfeit: bool = False
    cpu_seconds: float | None = None  # of all its processes; version 1 of the store did not keep it
    identical: tuple[str, ...] = ()  # if other teams handed in the same: all of them, and this one


class MatchRecord(msgspec.Struct, frozen=True, array_like=True):
    """A finished match. It is small, so that tens of thousands fit in memory."""

    key: str  # a hash of everything that decides the match; its files are named after it
    stage: str  # "league", or a knockout round such as "semi-final"
    seed: int
    map: str
    seats: tuple[SeatRecord, ...]
    sandboxed: bool | None = None  # None if it is not known
    migrated: bool = False  # it was played before the store knew forfeits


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

    def after(
        self, own: SeatRecord | PlayerResult, others: Iterable[SeatRecord | PlayerResult]
    ) -> "WinLossRecord":
        """The record after a tournament's match. A forfeit is a loss, even against a forfeit."""
        if own.forfeit:
            return self._replace(losses=self.losses + len(list(others)))
        return self.plus(own.rank, (own.rank + 1 if one.forfeit else one.rank for one in others))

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


class Reliability(NamedTuple):
    """In how many of its matches a bot forfeited or had faults, and how much CPU time it used."""

    matches: int
    forfeits: int
    faulty_matches: int
    mean_cpu_seconds: float | None  # for one match; None if no match has a known time

    @classmethod
    def of(cls, seats: Sequence[SeatRecord]) -> "Reliability":
        times = [seat.cpu_seconds for seat in seats if seat.cpu_seconds is not None]
        return cls(
            len(seats),
            sum(seat.forfeit for seat in seats),
            sum(bool(seat.faults) for seat in seats),
            sum(times) / len(times) if times else None,
        )


def meets_works(forfeits: int, matches: int) -> bool:
    """Whether an entry that is not broken meets a `works` rule."""
    return 2 * forfeits <= matches


def tournament_ranks(game_ranks: Sequence[int], forfeits: Sequence[bool]) -> list[int]:
    """The seats that forfeit share the rank below all others. The others keep their order."""
    finished = [rank for rank, forfeit in zip(game_ranks, forfeits, strict=True) if not forfeit]
    if len(finished) == len(game_ranks):
        return finished
    return [
        1 + sum(forfeit or other < rank for other in finished)
        for rank, forfeit in zip(game_ranks, forfeits, strict=True)
    ]


def identical_in(matches: Iterable[MatchRecord]) -> list[tuple[str, ...]]:
    return sorted({seat.identical for match in matches for seat in match.seats if seat.identical})


def representatives(matches: Iterable[MatchRecord]) -> dict[str, str]:
    """Maps each of the identical teams to the first of them, which stands for them all."""
    return {name: teams[0] for teams in identical_in(matches) for name in teams}
