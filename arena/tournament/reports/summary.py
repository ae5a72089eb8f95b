"""Sums up a contest's matches into what its pages show. It holds nothing private."""

import hashlib
import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from operator import attrgetter

from arena.core.text import counted
from arena.tournament.ratings import head_to_head
from arena.tournament.records import (
    Entry,
    MatchRecord,
    Rating,
    Reliability,
    SeatRecord,
    WinLossRecord,
)
from arena.tournament.reports.contest_result import ContestResult

PAGES = "contests"  # the site's folder for all pages but its index
_SLUG_CHARS = 32
_TICKS = 6


@dataclass
class MatchTotals:
    """Sums over several matches. The record counts one result for each opponent in a match."""

    record: WinLossRecord = field(default_factory=WinLossRecord)
    matches: int = 0
    firsts: int = 0
    score: int = 0

    def add(self, own: SeatRecord, others: Sequence[SeatRecord]) -> None:
        self.matches += 1
        self.firsts += own.rank == 1 and not own.forfeit
        self.score += own.score
        self.record = self.record.after(own, others)

    @property
    def mean_score(self) -> float:
        return self.score / self.matches


class EntrySummary:
    """Takes only the public fields of its entry, so that no template can show a traceback."""

    def __init__(
        self, entry: Entry, rating: Rating | None, reliability: Reliability, folder: str
    ) -> None:
        self.name = entry.name
        self.is_reference = entry.is_reference
        self.is_broken = entry.snapshot is None
        self.problem = entry.problem
        self.rating = rating
        self.reliability = reliability
        self.page = f"{folder}/{slug(entry.name)}.html"
        self.matches: list[tuple[MatchRecord, int]] = []  # each with the seat that it had
        self.total = MatchTotals()
        self.seats: defaultdict[int, MatchTotals] = defaultdict(MatchTotals)
        self.against: dict[str, WinLossRecord] = {}
        self.faults: Counter[str] = Counter()
        self.decisions = 0
        self.wall_seconds = 0.0
        self.slowest_seconds = 0.0

    def add(self, match: MatchRecord, seat: int, others: Sequence[SeatRecord]) -> None:
        own = match.seats[seat]
        self.matches.append((match, seat))
        self.total.add(own, others)
        self.seats[seat].add(own, others)
        self.faults.update(own.faults)
        self.decisions += own.decisions
        self.wall_seconds += own.wall_seconds
        self.slowest_seconds = max(self.slowest_seconds, own.slowest_seconds)


class Axis:
    """The scale that all interval bars of a contest share."""

    def __init__(self, ratings: Sequence[Rating]) -> None:
        ends = [end for each in ratings for end in (each.low, each.high)] or [0]
        self._low, self._high = min(ends) - _TICKS, max(ends) + _TICKS
        rough = (self._high - self._low) / _TICKS
        power = 10 ** int(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        self.ticks = range(math.ceil(self._low / step) * step, math.floor(self._high) + 1, step)

    def share(self, rating: float) -> float:
        return (rating - self._low) / (self._high - self._low)

    def at(self, rating: float) -> str:
        return f"{self.share(rating):.1%}"


class ContestSummary:
    """Everything that the pages show of one contest."""

    def __init__(self, result: ContestResult) -> None:
        contest = result.contest
        folder = f"{PAGES}/{slug(contest.name)}"
        self.name = contest.name
        self.page = f"{folder}/index.html"
        self.score_name = contest.box.game.score_name
        ratings = {rating.name: rating for rating in result.ratings}
        places = {name: place for place, name in enumerate(ratings)}
        entries = sorted(result.entries, key=lambda entry: places.get(entry.name, len(places)))
        self.entries = {
            e.name: EntrySummary(e, ratings.get(e.name), result.reliability(e.name), folder)
            for e in entries
        }
        self.ranked = [self.entries[name] for name in ratings]
        self.close_to_next = {
            one.name
            for one, below in pairwise(result.ratings)
            if one.close_to_next and below.name not in result.rated_with(one.name)
        }
        self.broken = [entry for entry in self.entries.values() if entry.is_broken]
        self.axis = Axis(result.ratings)
        self.bracket = {
            stage: list(pairings) for stage, pairings in groupby(result.final, attrgetter("stage"))
        }
        self.champion = self.entries[result.final[-1].winner] if result.final else None
        seats = max((len(match.seats) for match in result.matches), default=0)
        self.seats = [MatchTotals() for _ in range(seats)]
        for match in result.matches:
            for seat, own in enumerate(match.seats):
                others = match.seats[:seat] + match.seats[seat + 1 :]
                self.seats[seat].add(own, others)
                self.entries[own.name].add(match, seat, others)
        for (name, opponent), record in head_to_head(result.matches).items():
            self.entries[name].against[opponent] = record
        played = len(result.matches)
        self.about = [
            *([] if contest.name == contest.box.game.name else [contest.box.game.name]),
            "Swiss" if contest.format == "swiss" else "round robin",
            counted(len(self.ranked), "bot"),
            f"{played:,} {'match' if played == 1 else 'matches'}",
        ]


def slug(name: str) -> str:
    """A file name for any system and address. The hash keeps `Zoë`, `zoe` and `index` apart."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    words = re.findall("[a-z0-9]+", letters[:_SLUG_CHARS])
    digest = hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()
    return "-".join([*words, digest[:8]])
