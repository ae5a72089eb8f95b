"""Tries some programs at random, and plays the one that gets furthest."""

import math
import random

from arena.games.roborally.bot import Bot


class Sampler(Bot):
    def program(self, situation):
        tries = [random.sample(situation.hand, situation.picks) for _ in range(30)]
        return max(tries, key=lambda cards: promise(situation.after(cards)))


def promise(situation):
    me = situation.me
    if me.position is None:
        return (me.progress if me.status == "arrived" else -1), 0
    return me.progress, -math.dist(me.position, situation.target)


players = [Sampler()]
