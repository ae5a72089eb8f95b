"""A submission as one file. It takes the step that ends nearest to a pot."""

import math

from player_base import Player


class Beeline(Player):
    def move(self, status):
        ways = status.map.nonWallNeighbours((status.x, status.y))
        steps = [(math.dist(to, pot), way) for way, to in ways for pot in status.goldPots]
        return [min(steps, key=lambda step: step[0])[1]] if steps else []


players = [Beeline()]
