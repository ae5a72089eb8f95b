"""Many bots import `Simulator` without using it. The arena plays the matches."""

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

_INSTEAD = "use `arena run robotrace`, or arena.run() in a script, to play a match"


class Simulator:
    def __init__(
        self, *, map: object, seed: object = None, vizfile: object = None, framerate: int = 8
    ) -> None:
        self.map = map

    def add_player(self, p: object) -> NoReturn:
        raise RuntimeError(_INSTEAD)

    def play(self, *, rounds: int) -> NoReturn:
        raise RuntimeError(_INSTEAD)
