"""Tries random programs on the real board, and keeps the one that ends nearest to the target."""

import random
from pathlib import Path

from arena.games.roborally.bot import DIRECTIONS, Bot, Card, Situation

TRIES = 200  # a full hand has 15,120 programs
FAR = 999


class MyBot(Bot):
    def program(self, situation: Situation) -> list[Card]:
        """Start here: the cards for this turn's registers."""
        distances = distances_to(situation.target, situation.board)
        programs = [random.sample(situation.hand, situation.picks) for _ in range(TRIES)]
        return max(programs, key=lambda cards: score(situation.after(cards), distances))


def score(situation: Situation, distances) -> tuple[int, int]:
    """Higher is better: first the checkpoints, then how near this turn's target is."""
    me = situation.me
    if me.position is None:  # it has arrived, or is destroyed
        return (me.progress if me.status == "arrived" else -1), 0
    return me.progress, -distances.get(me.position, FAR)


def distances_to(target, board):
    """Count the steps from each field, avoiding walls and pits, by breadth-first search."""
    distances = {target: 0}
    queue = [target]
    for position in queue:
        for direction in DIRECTIONS:
            neighbour = board.step(position, direction)
            if neighbour and neighbour not in distances:
                distances[neighbour] = distances[position] + 1
                queue.append(neighbour)
    return distances


players = [MyBot()]

if __name__ == "__main__":
    print("The arena starts this bot. To play a match, run:")
    print(f'arena run roborally --bots "{Path(__file__).parent}" random --view')
