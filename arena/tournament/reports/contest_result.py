"""The result of one contest. The site, the grades and the feedback are made from it."""

from dataclasses import dataclass

from arena.tournament.course.spec import Contest
from arena.tournament.records import Entry, KnockoutPairing, MatchRecord, Rating


@dataclass(frozen=True)
class ContestResult:
    contest: Contest
    entries: list[Entry]  # the broken ones and the reference bots too
    matches: list[MatchRecord]  # the league's and the final's
    ratings: list[Rating]  # best first
    final: list[KnockoutPairing]  # in the order played; empty without a knockout
