"""What came of one contest: all that the site and the gradebook are made from."""

from dataclasses import dataclass

from arena.tournament.course.spec import Contest
from arena.tournament.records import Entry, MatchRecord, Rating, Tie


@dataclass(frozen=True)
class Report:
    contest: Contest
    entries: list[Entry]  # the broken ones and the reference bots too
    matches: list[MatchRecord]  # the league's and the final's
    ratings: list[Rating]  # best first
    final: list[Tie]  # in the order played; empty without a knockout
