"""Tries random programs on the real board, and keeps the one that ends nearest to the target."""

import math
import random

from arena.games.roborally.bot import Bot, Card, Situation

TRIES = 200  # a full hand has 15,120 programs


class MyBot(Bot):
    def program(self, situation: Situation) -> list[Card]:
        """Start here: the cards for this turn's registers."""
        programs = [random.sample(situation.hand, situation.picks) for _ in range(TRIES)]
        return max(programs, key=lambda cards: promise(situation.after(cards)))


def promise(situation: Situation) -> tuple[int, float]:
    """Higher is better: first the checkpoints, then how near the next one is."""
    me = situation.me
    if me.position is None:  # it has arrived, or is destroyed
        return (me.progress if me.status == "arrived" else -1), 0
    return me.progress, -math.dist(me.position, situation.target)


players = [MyBot()]
