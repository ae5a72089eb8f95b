"""The knockout final: the best of the league meet two at a time, and the winner goes on."""

import math
from collections import Counter
from collections.abc import Sequence

from arena.tournament.pairing.schedule import Dealer, Play
from arena.tournament.ratings import head_to_head
from arena.tournament.records import MatchRecord, Tie

_MATCHES_A_TIE = 6
_EXTENSIONS = 2  # of a level tie, before the league decides it

_STAGES = {2: "final", 4: "semi-final", 8: "quarter-final"}


def planned_matches(entrants: int, dealer: Dealer) -> int:
    return max(0, entrants - 1) * 2 * dealer.laps(_MATCHES_A_TIE, 2)


def play_knockout(
    ranked: Sequence[str], dealer: Dealer, play: Play
) -> tuple[list[Tie], list[MatchRecord]]:
    """`ranked` is best first. The best get the byes, and the top two can meet only at the end."""
    ties: list[Tie] = []
    matches: list[MatchRecord] = []
    if len(ranked) < 2:
        return ties, matches
    laps = dealer.laps(_MATCHES_A_TIE, 2)
    places = _bracket(len(ranked))
    while len(places) > 1:
        stage = _STAGES.get(len(places), f"round of {len(places)}")
        pairs = [
            tuple(ranked[place] for place in sorted(places[at : at + 2]) if place < len(ranked))
            for at in range(0, len(places), 2)
        ]
        halves = Counter[str]()
        level = [pair for pair in pairs if len(pair) == 2]
        for leg in range(1 + _EXTENSIONS):
            tables = [tuple(sorted(pair)) for pair in level]
            played = play(dealer.fixtures(tables, range(leg * laps, (leg + 1) * laps), stage))
            matches += played
            for (name, _), record in head_to_head(played).items():
                halves[name] += 2 * record.wins + record.ties
            level = [pair for pair in level if halves[pair[0]] == halves[pair[1]]]
        winners = [max(pair, key=halves.__getitem__) for pair in pairs]
        for pair, winner in zip(pairs, winners, strict=True):
            ties.append(Tie(stage, pair, tuple(halves[name] / 2 for name in pair), winner))
        places = [ranked.index(winner) for winner in winners]
    return ties, matches


def _bracket(entrants: int) -> list[int]:
    """League places from the top of the bracket down, as in 0 7 3 4 1 6 2 5."""
    places = [0]
    for _ in range(math.ceil(math.log2(entrants))):
        places = [each for place in places for each in (place, 2 * len(places) - 1 - place)]
    return places
