"""What the resources on the board are worth: to buy upgrades, and to keep them from a rival."""

from arena.games.skyport.bot import PRICE, RESOURCE, Chart, Hex, Situation, find

from .turns import Errand

UNIT = 12  # points, if it goes towards an upgrade
DENIAL = 5  # if a rival could use it
UPGRADE = 25
PULL = 1.4  # of a tile on a player who stands on it, in units
FADE = 0.87  # what is left of that pull a step further away
GOALS = 5  # tiles that pull at a time


class Supplies:
    def __init__(self, situation: Situation, chart: Chart, mined: set[Hex]) -> None:
        """`mined` has the tiles that are known to have lost a unit."""
        tiles, me = situation.tiles, situation.me
        steps = chart.steps(me.position)
        self._levels = sum(me.weapons.values())
        self.left: dict[Hex, int] = {}
        self._unit: dict[Hex, float] = {}
        for weapon, resource in RESOURCE.items():
            left = {at: 1 if at in mined else 2 for at in find(tiles, resource) if at in steps}
            held, level = situation.resources[resource], me.weapons.get(weapon, 0)
            missing = sum(price for old, price in PRICE.items() if old >= level) - held
            is_useful = level in PRICE and missing > 0 and held + sum(left.values()) >= PRICE[level]
            rivals = situation.players[1:]
            is_wanted = len(rivals) == 1 and rivals[0].weapons.get(weapon) in PRICE
            if unit := UNIT * is_useful + DENIAL * is_wanted:
                self.left |= left
                self._unit |= dict.fromkeys(left, unit)
        goals = sorted(self.left, key=lambda at: -self._unit[at] * FADE ** steps[at])[:GOALS]
        self._goals = [(at, PULL * self._unit[at], chart.steps(at)) for at in goals]

    def worth(self, errand: Errand) -> float:
        """What it mines and upgrades, and how well it ends for the next tile."""
        _, place, arms, dug = errand
        pulls = [
            pull * FADE ** steps[place]
            for at, pull, steps in self._goals
            if place in steps and dug.count(at) < self.left[at]
        ]
        upgrades = arms[0][1] + arms[1][1] - self._levels
        return sum([self._unit[at] for at in dug]) + UPGRADE * upgrades + max(pulls, default=0)
