"""Finds the shortest paths from every field to one target field, called the sink."""

import copy
import functools
import random
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from arena.games.robotrace.course.game_utils import Direction as D
from arena.games.robotrace.course.game_utils import Map, MoveStatus, Tile, TileObject, TileStatus
from arena.games.robotrace.model.terrain import Field

__all__ = ["AllShortestPaths", "D", "MoveStatus", "Tile", "TileObject", "TileStatus"]
__all__ += ["copy", "deque", "np", "random"]


class AllShortestPaths:
    """Only walls block: mines and unknown fields count as open."""

    def __init__(self, sink: Field, map: Map) -> None:
        self.sink = sink
        self.map = map
        self.width = map.width
        self.height = map.height
        self.wallmap = _walls(map)
        self._calcDistances()

    def nonWallNeighborsIter(self, xy: Field) -> Iterator[Field]:
        x, y = xy
        width, height, wallmap = self.width, self.height, self.wallmap
        for nx in (x, x - 1, x + 1):
            if 0 <= nx < width:
                for ny in (y, y - 1, y + 1):
                    if 0 <= ny < height and (nx != x or ny != y) and not wallmap[nx, ny]:
                        yield nx, ny

    def shortestPathFrom(self, xy: Field) -> list[Field]:
        """Return the path, with `xy` but without the sink. It is empty if no path exists."""
        return self._walk(xy, lambda closer: closer[0])

    def randomShortestPathFrom(self, xy: Field) -> list[Field]:
        return self._walk(xy, random.choice)

    def _walk(self, xy: Field, choose: Callable[[list[Field]], Field]) -> list[Field]:
        path = []
        dist = self.dist
        while (steps := dist[xy]) > 0:
            path.append(xy)
            if steps == 1 and self.wallmap[self.sink]:
                break  # `nonWallNeighborsIter` never yields a sink that is a wall
            closer = steps - 1
            xy = choose([field for field in self.nonWallNeighborsIter(xy) if dist[field] == closer])
        return path

    def _calcDistances(self) -> None:
        assert isinstance(self.sink, tuple), "the sink must be a tuple"
        sink = range(self.width)[self.sink[0]], range(self.height)[self.sink[1]]
        walls = np.asarray(self.wallmap, dtype=bool).tobytes()
        self.dist = _distances(walls, self.height, sink).copy()


@functools.lru_cache(maxsize=8)
def _distances(walls: bytes, height: int, sink: Field) -> np.ndarray[Any, np.dtype[np.int64]]:
    """Breadth-first search. It is cached, because bots ask for the same pot in many rounds."""
    # A flat list is faster to read than an array. A border of walls replaces the bounds checks.
    stride = height + 2
    is_open = np.zeros((len(walls) // height + 2, stride), dtype=bool)
    is_open[1:-1, 1:-1] = ~np.frombuffer(walls, dtype=bool).reshape(-1, height)
    unreached = is_open.ravel().tolist()
    dist = [-1] * len(unreached)
    offsets = (-stride - 1, -stride, -stride + 1, -1, 1, stride - 1, stride, stride + 1)
    frontier = [(sink[0] + 1) * stride + sink[1] + 1]
    unreached[frontier[0]] = False
    steps = 0
    while frontier:
        reached = []
        for cell in frontier:
            dist[cell] = steps
            for offset in offsets:
                if unreached[cell + offset]:
                    unreached[cell + offset] = False
                    reached.append(cell + offset)
        frontier = reached
        steps += 1
    return np.array(dist, dtype=np.int64).reshape(-1, stride)[1:-1, 1:-1]


def _walls(board: Any) -> np.ndarray[Any, np.dtype[np.bool_]]:
    wall = TileStatus.Wall
    if type(board) is Map:
        rows = [row or board._row(y) for y, row in enumerate(board._rows)]
    else:
        rows = [[board[x, y] for x in range(board.width)] for y in range(board.height)]
    walls = bytes([tile is not None and tile.status is wall for row in rows for tile in row])
    return np.ndarray((board.width, board.height), bool, walls, order="F").copy()
