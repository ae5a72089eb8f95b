"""Takes two steps and fires, all in any direction. The smallest bot there is."""

import random

from arena.games.skyport.bot import DIRECTIONS, Action, Bot, Laser, Move, Situation


class RandomActions(Bot):
    name = "random"

    def act(self, situation: Situation) -> list[Action]:
        first, second, third = random.choices(list(DIRECTIONS), k=3)
        return [Move(first), Move(second), Laser(third)]


players = [RandomActions()]
