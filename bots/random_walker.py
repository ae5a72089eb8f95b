"""Takes one random step each round. The smallest bot that does not hurt itself on walls."""

import random

from game_utils import Direction, Status
from player_base import Player


class RandomWalker(Player):
    player_name = "random"

    def move(self, status: Status) -> list[Direction]:
        ways = status.map.nonWallNeighbours((status.x, status.y))
        return [random.choice(ways)[0]] if ways else []


players = [RandomWalker()]
