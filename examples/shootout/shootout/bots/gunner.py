"""Walks towards the pot, shoots at rivals in a straight line, and heals when its health is low."""

import math

from game_utils import Direction


class Gunner:
    player_name = "gunner"

    def move(self, status):
        here = status.x, status.y
        ways = status.map.nonWallNeighbours(here)
        if not ways or not status.goldPots:
            return []
        pot = min(status.goldPots, key=lambda field: math.dist(here, field))
        return [min(ways, key=lambda way: math.dist(way[1], pot))[0]]

    def shoot(self, status):
        rivals = {(other.x - status.x, other.y - status.y) for other in status.others if other}
        reach = range(1, status.params.shotRange + 1)
        steps = {way: way.as_xy() for way in Direction}
        return [way for way, (x, y) in steps.items() if rivals & {(n * x, n * y) for n in reach}]

    def heal(self, status):
        return 2 if status.health < 50 else 0


players = [Gunner()]
