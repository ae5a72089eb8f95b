"""Shortest paths from every field to one sink."""

import copy
import random
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from arena.games.robotrace.course.game_utils import Direction as D
from arena.games.robotrace.course.game_utils import Map, MoveStatus, Tile, TileObject, TileStatus
from arena.games.robotrace.terrain import Field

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
        for nx in (x, x - 1, x + 1):
            for ny in (y, y - 1, y + 1):
                on_board = 0 <= nx < self.width and 0 <= ny < self.height
                if on_board and (nx != x or ny != y) and not self.wallmap[nx, ny]:
                    yield nx, ny

    def shortestPathFrom(self, xy: Field) -> list[Field]:
        """From `xy` inclusive to the sink exclusive; empty if there is no way."""
        return self._walk(xy, next)

    def randomShortestPathFrom(self, xy: Field) -> list[Field]:
        return self._walk(xy, lambda closer: random.choice(list(closer)))

    def _walk(self, xy: Field, choose: Callable[[Iterator[Field]], Field]) -> list[Field]:
        path = []
        dist = self.dist
        while (steps := dist[xy]) > 0:
            path.append(xy)
            if steps == 1 and self.wallmap[self.sink]:
                break  # a sink inside a wall is nobody's neighbour
            xy = choose(
                field for field in self.nonWallNeighborsIter(xy) if dist[field] == steps - 1
            )
        return path

    def _calcDistances(self) -> None:
        assert isinstance(self.sink, tuple), "the sink must be a tuple"
        # One flat list with a wall around it: plain Python reads that much faster than an array.
        stride = self.height + 2
        blocked = np.ones((self.width + 2, stride), dtype=bool)
        blocked[1:-1, 1:-1] = self.wallmap
        closed = blocked.ravel().tolist()
        dist = [-1] * len(closed)
        around = (-stride - 1, -stride, -stride + 1, -1, 1, stride - 1, stride, stride + 1)

        x, y = range(self.width)[self.sink[0]], range(self.height)[self.sink[1]]
        front = [(x + 1) * stride + y + 1]
        closed[front[0]] = True
        steps = 0
        while front:
            reached = []
            for cell in front:
                dist[cell] = steps
                for offset in around:
                    if not closed[near := cell + offset]:
                        closed[near] = True
                        reached.append(near)
            front = reached
            steps += 1
        self.dist = np.array(dist, dtype=np.int64).reshape(-1, stride)[1:-1, 1:-1].copy()


def _walls(board: Any) -> np.ndarray[Any, np.dtype[np.bool_]]:
    wall = TileStatus.Wall
    rows = (
        board._row(y) if type(board) is Map else [board[x, y] for x in range(board.width)]
        for y in range(board.height)
    )
    walls = [tile is not None and tile.status is wall for row in rows for tile in row]
    return np.array(walls, dtype=bool).reshape(board.height, board.width).T.copy()
