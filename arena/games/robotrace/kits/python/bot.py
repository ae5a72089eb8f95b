"""Remembers the map, and follows the shortest path to the pot."""

from itertools import pairwise
from pathlib import Path

from game_utils import Direction, Map, Status, TileStatus
from player_base import Player
from shortestpaths import AllShortestPaths

STEPS_PER_ROUND = 2  # two steps cost 1 + 2 gold; a third costs 3 more

DIRECTIONS = {direction.as_xy(): direction for direction in Direction}


class MyBot(Player):
    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        self.known = Map(width, height)

    def move(self, status: Status) -> list[Direction]:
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

    def remember(self, seen: Map) -> None:
        for x in range(seen.width):
            for y in range(seen.height):
                if seen[x, y].status != TileStatus.Unknown:
                    self.known[x, y] = seen[x, y]


players = [MyBot()]

if __name__ == "__main__":
    print("The arena starts this bot. To play a match, run:")
    print(f'arena run robotrace --bots "{Path(__file__).parent}" random --view')
