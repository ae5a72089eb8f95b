"""Steps straight towards the nearest pot. It has no plan, so a long wall can trap it."""

import math
from collections import Counter

from game_utils import Direction, Status
from player_base import Player


class Greedy(Player):
    player_name = "greedy"

    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        self.pot = None
        self.visits: Counter[tuple[int, int]] = Counter()

    def move(self, status: Status) -> list[Direction]:
        here = status.x, status.y
        robots = {(other.x, other.y) for other in status.others if other}
        ways = [way for way in status.map.nonWallNeighbours(here) if way[1] not in robots]
        if not ways or not status.goldPots:
            return []

        pot = min(status.goldPots, key=lambda field: math.dist(here, field))
        if pot != self.pot:
            self.pot = pot
            self.visits.clear()
        # A field that it has been on looks farther away, which gets it out of small corners.
        self.visits[here] += 1
        direction, _ = min(ways, key=lambda way: math.dist(way[1], pot) + 2 * self.visits[way[1]])
        return [direction]


players = [Greedy()]
