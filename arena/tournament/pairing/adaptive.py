"""Chooses the matches that tell most about the ratings, from the results so far."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from arena.core.dice import Dice
from arena.tournament.pairing.schedule import Group, ScheduledMatch, Scheduler
from arena.tournament.ratings import SCALE
from arena.tournament.records import MatchRecord

# These three count seat rotations.
_NEW_ROTATIONS = 3  # a bot is new until it has played these, and has met every reference bot
_WITH_REFERENCES = 5  # grading rules need a share of wins against each reference bot
_MOST_PER_PAIR = 10
_PRIOR_INFORMATION = 0.25  # that of the tie with which every rating starts
# This is the value of a match between equal bots whose ratings have a standard error of 35.
_LEAST_VALUE = 0.02


class Rotation(NamedTuple):
    """A seat rotation that is worth playing."""

    matches: list[ScheduledMatch]
    is_for_new_bot: bool


def next_rotations(
    ratings: Mapping[str, float], played: Iterable[MatchRecord], seats: int, scheduler: Scheduler
) -> Iterator[Rotation]:
    """New bots come first, and then the groups that tell most. It ends when none tells enough.

    Each rotation is chosen as if those before it had been played. The same arguments give the
    same rotations, so a caller that wants new seeds gives the scheduler a new one.
    """
    if len(ratings) < seats:
        return
    knowledge = _Knowledge(ratings, seats, scheduler)
    for match in played:
        knowledge.add([seat.name for seat in match.seats if seat.name in ratings], 1)
    while True:
        new_pair = knowledge.pair_for_new_bot()
        if not (pair := new_pair or knowledge.pair_with_reference() or knowledge.best_pair()):
            return
        group = knowledge.complete(pair)
        # Pairs start on different maps, and each goes through the maps in turn.
        number = knowledge.first_map(pair) + knowledge.rotations(*pair)
        own = scheduler._replace(seed=scheduler.dice(knowledge.total).below(10**12))
        yield Rotation(list(own.schedule([group], range(number, number + 1))), bool(new_pair))
        knowledge.add(group, seats)


class _Knowledge:
    """How often the bots have met, and how well their ratings are known."""

    def __init__(self, ratings: Mapping[str, float], seats: int, scheduler: Scheduler) -> None:
        self.total = 0
        self._ratings = ratings
        self._seats = seats
        self._maps = scheduler.maps
        self._names = sorted(ratings)
        scheduler.dice("order").shuffle(self._names)  # so that no name wins every tie
        self._references = [name for name in self._names if name in scheduler.references]
        self._teams = [name for name in self._names if name not in scheduler.references]
        self._matches = Counter[str]()
        self._meetings = Counter[tuple[str, str]]()
        self._information = dict.fromkeys(ratings, _PRIOR_INFORMATION)

    def add(self, names: Iterable[str], matches: int) -> None:
        group = list(names)
        self.total += matches
        self._matches.update(dict.fromkeys(group, matches))
        for one, other in itertools.permutations(group, 2):
            self._meetings[one, other] += matches
            # As in the ratings, the duels of one match count as one ranking.
            self._information[one] += matches * self._doubt(one, other) * 3 / (self._seats + 1)

    def rotations(self, one: str, other: str) -> int:
        return self._meetings[one, other] // self._seats

    def first_map(self, pair: Group) -> int:
        """This does not depend on the seed, so that it stays the same from call to call."""
        return Dice(0, *sorted(pair)).below(self._maps)

    def pair_for_new_bot(self) -> Group:
        """The bot with the fewest matches goes first, so new bots take turns."""
        for name in sorted(self._teams, key=lambda name: self._matches[name]):
            for reference in self._references:
                if not self.rotations(name, reference):
                    return name, reference
            if self._matches[name] < _NEW_ROTATIONS * self._seats:
                return name, self._best_rival([name])
        return ()

    def pair_with_reference(self) -> Group:
        pairs = itertools.product(self._teams, self._references)
        pair = min(pairs, key=lambda pair: self.rotations(*pair), default=())
        return pair if pair and self.rotations(*pair) < self._on_all_maps(_WITH_REFERENCES) else ()

    def best_pair(self) -> Group:
        most = self._on_all_maps(_MOST_PER_PAIR)
        for name in sorted(self._teams, key=lambda name: self._information[name]):
            rivals = [
                other
                for other in self._names
                if other != name
                and self.rotations(name, other) < most
                and self._value(name, other) >= _LEAST_VALUE
            ]
            if rivals:
                return name, self._best_rival([name], rivals)
        return ()

    def complete(self, pair: Group) -> Group:
        seated = list(pair)
        while len(seated) < self._seats:
            seated.append(self._best_rival(seated))
        return tuple(sorted(seated))

    def _best_rival(self, seated: list[str], rivals: list[str] | None = None) -> str:
        """A rival counts for less each time, because one bot may happen to suit another."""
        return max(
            rivals or (name for name in self._names if name not in seated),
            key=lambda rival: sum(
                self._value(name, rival) / (1 + self.rotations(name, rival)) for name in seated
            ),
        )

    def _value(self, one: str, other: str) -> float:
        """About the share by which a match lowers the variance of the two bots' difference."""
        variance = 1 / self._information[one] + 1 / self._information[other]
        return self._doubt(one, other) * variance

    def _doubt(self, one: str, other: str) -> float:
        """The variance of a duel's result. It is largest between equal bots."""
        return 0.25 / math.cosh((self._ratings[one] - self._ratings[other]) / SCALE / 2) ** 2

    def _on_all_maps(self, rotations: int) -> int:
        return self._maps * math.ceil(rotations / self._maps)
