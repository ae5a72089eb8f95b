"""A submission as a folder. It searches for a way round the walls that it can see."""

from player_base import Player
from search import first_steps


class Searcher(Player):
    def move(self, status):
        return first_steps(status.map, (status.x, status.y), status.goldPots)[:2]


players = [Searcher()]
