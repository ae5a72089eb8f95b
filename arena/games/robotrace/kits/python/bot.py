"""Remembers the map, and follows the shortest path to the pot."""

from itertools import pairwise

from game_utils import Direction, Map, TileStatus
from player_base import Player
from shortestpaths import AllShortestPaths

STEPS_PER_ROUND = 2  # they cost 1 + 2 gold, and a third would cost 3

DIRECTIONS = {direction.as_xy(): direction for direction in Direction}


class MyBot(Player):
    def reset(self, player_id, max_players, width, height):
        self.known = Map(width, height)

    def move(self, status):
        """Start here: the directions of this round's steps."""
        self.remember(status.map)
        pot = next(iter(status.goldPots))
        # What it has not seen counts as open.
        path = AllShortestPaths(pot, self.known).shortestPathFrom((status.x, status.y))
        # A walk that ends after the pot has moved is gold thrown away.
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
