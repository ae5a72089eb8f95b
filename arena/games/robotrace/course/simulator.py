"""A placeholder for APBC's `Simulator`, which many bots import but do not use."""

import copy
import multiprocessing
import queue
import random
import sys
import threading
import time
import traceback
from typing import NoReturn

from arena.games.robotrace.course.game_utils import (
    Direction,
    GameParameters,
    Map,
    MoveStatus,
    Status,
    Tile,
    TileObject,
    TileStatus,
    nameFromPlayerId,
)

__all__ = ["Direction", "GameParameters", "Map", "MoveStatus", "Simulator", "Status", "Tile"]
__all__ += ["TileObject", "TileStatus", "copy", "multiprocessing", "nameFromPlayerId", "queue"]
__all__ += ["random", "sys", "threading", "time", "traceback"]

_USE_THE_ARENA = "use `arena run robotrace`, or arena.run() in a script, to play a match"


class Simulator:
    def __init__(
        self, *, map: object, seed: object = None, vizfile: object = None, framerate: int = 8
    ) -> None:
        self.map = map

    def add_player(self, p: object) -> NoReturn:
        raise RuntimeError(_USE_THE_ARENA)

    def play(self, *, rounds: int) -> NoReturn:
        raise RuntimeError(_USE_THE_ARENA)
