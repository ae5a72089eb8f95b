"""Remembers the map, and follows the shortest path to the pot."""

from itertools import pairwise

from game_utils import Direction, Map, TileStatus
from player_base import Player
from shortestpaths import AllShortestPaths

STEPS_PER_ROUND = 2  # two steps cost 1 + 2 gold; a third costs 3 more

DIRECTIONS = {direction.as_xy(): direction for direction in Direction}


class MyBot(Player):
    def reset(self, player_id, max_players, width, height):
        self.known = Map(width, height)

    def move(self, status):
        """Start here. Return the directions of this round's steps."""
        self.remember(status.map)
        pot = next(iter(status.goldPots))
        # Fields that the bot has not seen count as open.
        path = AllShortestPaths(pot, self.known).shortestPathFrom((status.x, status.y))
        # Do not pay for steps if the pot will move before the robot arrives.
        if not path or len(path) > STEPS_PER_ROUND * status.goldPotRemainingRounds:
            return []
        fields = [*path, pot][: STEPS_PER_ROUND + 1]
        return [DIRECTIONS[to_x - x, to_y - y] for (x, y), (to_x, to_y) in pairwise(fields)]

    def remember(self, seen):
        for x in range(seen.width):
            for y in range(seen.height):
                if seen[x, y].status != TileStatus.Unknown:
                    self.known[x, y] = seen[x, y]


players = [MyBot()]
