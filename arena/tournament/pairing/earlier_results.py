"""Keeps the pairings of a contest that was played before forfeits and identical teams counted."""

from collections.abc import Sequence

from msgspec.structs import replace

from arena.tournament.records import MatchRecord


def for_pairing(matches: Sequence[MatchRecord]) -> Sequence[MatchRecord]:
    """The results that decide who meets next.

    If all of them are migrated, the next stage was paired by the game's own ranks. The same ranks
    give the same pairings again, so nothing new has to be played.
    """
    if not all(match.migrated for match in matches):
        return matches
    return [_by_game_rank(match) for match in matches]


def _by_game_rank(match: MatchRecord) -> MatchRecord:
    seats = (replace(one, rank=one.game_rank, forfeit=False, identical=()) for one in match.seats)
    return replace(match, seats=tuple(seats))
