"""Learns how its rivals run, and prices each sprint, mine and waiting place against that.

The parts are in `racecraft/`: `scout` gathers knowledge, and `tactics` decides.
"""

from itertools import pairwise

from game_utils import Direction, Status
from player_base import Player
from racecraft.scout import Scout
from racecraft.tactics import Tactician


class Champion(Player):
    player_name = "champion"

    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        self.scout = Scout(player_id, max_players, width, height)
        self.tactician = Tactician(self.scout)

    def round_begin(self, r: int) -> None:
        """Mines and moves share one bill, so they are planned together."""
        scout = self.scout
        scout.update(self.status)
        self.plan = plan = self.tactician.plan(self.status, r)
        throw = 0 if plan.mine is None else int(scout.atlas.beeline(scout.here)[plan.mine])
        scout.note_orders(plan.route[-1], throw + len(plan.route) - 1)

    def set_mines(self, status: Status) -> list[tuple[int, int]]:
        return [] if self.plan.mine is None else [self.scout.atlas.xy(self.plan.mine)]

    def move(self, status: Status) -> list[Direction]:
        return [self.scout.atlas.directions[to - at] for at, to in pairwise(self.plan.route)]


players = [Champion()]
