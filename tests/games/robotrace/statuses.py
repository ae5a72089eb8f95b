"""Sample maps and statuses, as a Python bot receives them."""

from itertools import product

from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.course.game_utils import (
    Map,
    TileStatus,
)
from arena.games.robotrace.model.messages import Briefing, Observation


def red(symbol):
    return f"\x1b[91m\x1b[1m{symbol}\x1b[0m"


def board(*rows):
    made = Map(len(rows[0]), len(rows))
    for x, y in product(range(made.width), range(made.height)):
        made[x, y].status = TileStatus("_.#&".index(rows[y][x]))
    return made


def make_updater():
    return StatusKeeper(Briefing((0, 1, 1, 100, 99), 3, 5, 4, {"rounds": 9, "visibility": 1}))


def observation(gold=100):
    me, others, ground = (0, 1, 1, 100, gold), [(2, 2, 1, 70, 8)], ["#..", "...", "..#"]
    pots = [(4, 3, 104), (0, 2, -5)]
    return Observation(1, me, others, 0, 0, ground, [(1, 0)], pots, 19, None)


SEEN = f"_ _ _ _ {red('$')}\n{red('$')} . # _ _\n. {red('A')} {red('C')} _ _\n# & . _ _\n"
