"""A sequential test of whether one bot wins more than half of its matches against another.

Wald's test compares two fixed distributions, but how pairs of matches split into wins, ties and
losses depends on the game and the bots. So the alternative here is a tilt of whatever the null
distribution is: if that has mean `m`, then `1 + tilt * (x / m - 1)` is a likelihood ratio for a
score `x`. Averaged over several tilts, the product of these ratios ever reaches `1 / ERROR` with
a chance of at most `ERROR` (Ville's inequality). That needs no estimate of the variance, which is
zero for bots that always tie, and it holds however often one looks.
"""

import math
from collections import Counter
from typing import Literal

Conclusion = Literal["better", "worse", "even", "undecided"]

ERROR = 0.025  # on each side

_TILTS = (0.1, 0.2, 0.35, 0.5, 0.7, 0.95)  # small ones find a slight edge, large ones a clear one


class Sprt:
    def __init__(self, margin: float) -> None:
        """Bots are even once the win rate is known to lie within `margin` of a half."""
        self.margin = margin
        self._scores: Counter[float] = Counter()
        self._mirrored: Counter[float] = Counter()  # the opponent's

    def add(self, score: float) -> None:
        """The share, from 0 to 1, that the bot won of one seed's matches."""
        self._scores[score] += 1
        self._mirrored[1 - score] += 1

    def verdict(self) -> Conclusion:
        if _exceeds(self._scores, 0.5):
            return "better"
        if _exceeds(self._mirrored, 0.5):
            return "worse"
        least = 0.5 - self.margin
        if _exceeds(self._scores, least) and _exceeds(self._mirrored, least):
            return "even"
        return "undecided"

    def interval(self) -> tuple[float, float]:
        """The win rates that the test has not ruled out. Stopping early does not bias it."""
        return _lower_bound(self._scores), 1 - _lower_bound(self._mirrored)


def _exceeds(scores: Counter[float], mean: float) -> bool:
    logs = [
        sum(count * math.log1p(tilt * (score / mean - 1)) for score, count in scores.items())
        for tilt in _TILTS
    ]
    needed = len(_TILTS) / ERROR
    # The first test keeps the second from overflowing.
    return max(logs) >= math.log(needed) or sum(map(math.exp, logs)) >= needed


def _lower_bound(scores: Counter[float]) -> float:
    low, high = 0.0, 1.0
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if _exceeds(scores, middle) else (low, middle)
    return low
