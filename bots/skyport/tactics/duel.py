"""Minimax over whole turns between two players, each of whom fires or takes cover."""

import functools
from typing import NamedTuple

from arena.games.skyport.bot import Chart, Hex, with_bonus

from .turns import Arms

HEALTH = 0.3  # points that one of health is worth, beyond those that the hit scores
KILL = 45  # 60 points and a free turn, less the full health that the victim comes back with
HORIZON = 0.5  # how much counts of a hit that lies just beyond the search
WIDTH = 2  # attacks that are tried in each turn


class Duellist(NamedTuple):
    place: Hex
    arms: Arms
    health: int


def worth(damage: int, health: int) -> float:
    """Of a hit on a player with this health."""
    return damage + HEALTH * min(damage, health) + KILL * (damage >= health)


class Duel:
    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.options = functools.lru_cache(20_000)(self._options)

    def value(self, mover: Duellist, other: Duellist, turns: int) -> float:
        """What the mover gains on the other in so many turns, if both play their best."""
        damage = self.chart.danger(mover.place, mover.arms, other.place)
        if not damage:
            return 0  # the exchange is over
        if damage >= other.health:
            return worth(damage, other.health)
        if not turns:
            return HORIZON * worth(damage, other.health)
        return max(
            worth(damage, other.health)
            - self.value(
                Duellist(other.place, other.arms, other.health - damage),
                Duellist(place, mover.arms, mover.health),
                turns - 1,
            )
            for place, damage in self.options(mover.place, mover.arms, other.place, other.arms)
        )

    def _options(self, start: Hex, arms: Arms, target: Hex, theirs: Arms) -> list[tuple[Hex, int]]:
        """The safest hex, and the attacks that trade best: where each ends, and its damage."""
        first, second = (self.chart.threat(target, *weapon) for weapon in theirs)
        attacks, covers = [], []
        for place, steps in self.chart.nearby(start).items():
            if place == target:
                continue
            reply = max(first.get(place, 0), second.get(place, 0))
            covers.append((reply, place))
            if steps < 3:
                shots = [self.chart.shots(place, *weapon).get(target) for weapon in arms]
                if base := max([shot.damage if shot else 0 for shot in shots]):
                    damage = with_bonus(base, 2 - steps)
                    attacks.append((reply - damage, -damage, place))
        best = [(place, -loss) for _, loss, place in sorted(attacks)[:WIDTH]]
        return [*best, (min(covers)[1], 0)]
