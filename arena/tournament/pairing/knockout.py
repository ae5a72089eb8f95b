"""The knockout: the best bots of the league meet in pairs, and each winner goes on."""

import math
from collections import defaultdict
from collections.abc import Sequence

from arena.tournament.pairing.earlier_results import for_pairing
from arena.tournament.pairing.schedule import PlayMatches, Scheduler
from arena.tournament.ratings import head_to_head, rate
from arena.tournament.records import KnockoutPairing, MatchRecord, representatives

_MATCHES_PER_PAIRING = 6
_EXTENSIONS = 2  # if the points are still equal after these, the better league rank wins

_STAGES = {2: "final", 4: "semi-final", 8: "quarter-final"}


def planned_matches(bot_count: int, scheduler: Scheduler) -> int:
    return max(0, bot_count - 1) * 2 * scheduler.rotations(_MATCHES_PER_PAIRING, 2)


def qualified(
    names: Sequence[str], league: Sequence[MatchRecord], references: frozenset[str], places: int
) -> list[str]:
    """The best teams of the league, best first. One of several identical teams plays for all."""
    if not places:
        return []
    league = for_pairing(league)
    stands_for = representatives(league)
    ranked = dict.fromkeys(stands_for.get(one.name, one.name) for one in rate(names, league))
    return [name for name in ranked if name not in references][:places]


def play_knockout(
    ranked: Sequence[str], scheduler: Scheduler, play: PlayMatches
) -> tuple[list[KnockoutPairing], list[MatchRecord]]:
    """`ranked` is best first. The best bots get the byes, and the top two can only meet last."""
    pairings: list[KnockoutPairing] = []
    matches: list[MatchRecord] = []
    if len(ranked) < 2:
        return pairings, matches
    rotations = scheduler.rotations(_MATCHES_PER_PAIRING, 2)
    places = _bracket(len(ranked))
    while len(places) > 1:
        stage = _STAGES.get(len(places), f"round of {len(places)}")
        pairs = [
            tuple(ranked[place] for place in sorted(places[at : at + 2]) if place < len(ranked))
            for at in range(0, len(places), 2)
        ]
        points = defaultdict[str, float](float)
        tied = [pair for pair in pairs if len(pair) == 2]
        for start in range(0, (1 + _EXTENSIONS) * rotations, rotations):
            groups = [tuple(sorted(pair)) for pair in tied]
            played = play(scheduler.schedule(groups, range(start, start + rotations), stage))
            matches += played
            for (name, _), record in head_to_head(for_pairing(played)).items():
                points[name] += record.points
            tied = [pair for pair in tied if points[pair[0]] == points[pair[1]]]
        winners = [max(pair, key=points.__getitem__) for pair in pairs]
        for pair, winner in zip(pairs, winners, strict=True):
            pairings.append(KnockoutPairing(stage, pair, tuple(points[n] for n in pair), winner))
        places = [ranked.index(winner) for winner in winners]
    return pairings, matches


def _bracket(bot_count: int) -> list[int]:
    """League places from the top of the bracket down, as in 0 7 3 4 1 6 2 5."""
    places = [0]
    for _ in range(math.ceil(math.log2(bot_count))):
        places = [each for place in places for each in (place, 2 * len(places) - 1 - place)]
    return places
