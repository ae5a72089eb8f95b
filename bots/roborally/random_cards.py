"""Plays any cards of its hand. The smallest bot there is."""

import random

from arena.games.roborally.bot import Bot, Card, Situation


class RandomCards(Bot):
    name = "random"

    def program(self, situation: Situation) -> list[Card]:
        return random.sample(situation.hand, situation.picks)


players = [RandomCards()]
