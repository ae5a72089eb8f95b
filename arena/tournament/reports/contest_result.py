"""The result of one contest. The site, the grades and the feedback are made from it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from arena.tournament.course.spec import Contest
from arena.tournament.ratings import head_to_head
from arena.tournament.records import (
    Entry,
    KnockoutPairing,
    MatchRecord,
    Rating,
    Reliability,
    SeatRecord,
    WinLossRecord,
    identical_in,
)


@dataclass(frozen=True)
class ContestResult:
    contest: Contest
    entries: list[Entry]  # the broken ones and the reference bots too
    matches: list[MatchRecord]  # the league's and the final's
    ratings: list[Rating]  # best first
    final: list[KnockoutPairing]  # in the order played; empty without a knockout

    @cached_property
    def identical(self) -> list[tuple[str, ...]]:
        """Each tuple has teams that handed in the same content. This is not for the public site."""
        return identical_in(self.matches)

    def rated_with(self, team: str) -> tuple[str, ...]:
        """The team itself, and all teams that are identical to it."""
        return next((teams for teams in self.identical if team in teams), (team,))

    def record(self, team: str, reference: str) -> WinLossRecord:
        """The record that `beats` rules use. Identical teams share it."""
        records = [self._records.get((one, reference)) for one in self.rated_with(team)]
        return WinLossRecord(*map(sum, zip(*filter(None, records), strict=True)))

    def reliability(self, *names: str) -> Reliability:
        """Over the matches of all these bots."""
        return Reliability.of([seat for name in names for seat in self._seats.get(name, [])])

    @cached_property
    def _records(self) -> dict[tuple[str, str], WinLossRecord]:
        return head_to_head(self.matches)

    @cached_property
    def _seats(self) -> dict[str, list[SeatRecord]]:
        seats = defaultdict(list)
        for match in self.matches:
            for seat in match.seats:
                seats[seat.name].append(seat)
        return seats
