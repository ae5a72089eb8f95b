"""Directions, tiles, maps, a robot's status and the game's parameters."""

import copy
import random
from collections import deque
from collections.abc import Callable
from enum import Enum
from pathlib import Path
from typing import Any, Self

from arena.games.robotrace.model import terrain
from arena.games.robotrace.model.messages import Observation

__all__ = ["Direction", "GameParameters", "Map", "MoveStatus", "Status", "Tile", "TileObject"]
__all__ += ["Enum", "TileStatus", "copy", "deque", "nameFromPlayerId", "random"]


class _StableHashEnum(Enum):
    def __hash__(self) -> int:
        """The default hash differs between processes, which would change the order of sets."""
        number: int = self._value_
        return number


class Direction(_StableHashEnum):
    up = 0
    down = 1
    left = 2
    right = 3
    up_left = 4
    up_right = 5
    down_left = 6
    down_right = 7

    def as_xy(self) -> tuple[int, int]:
        return terrain.STEPS[self._name_]

    def __str__(self) -> str:
        return self._name_.upper().replace("_", " ")


class MoveStatus(_StableHashEnum):
    Pending = 0
    Done = 1
    CrashWall = 2
    CrashPlayer = 3
    OutOfGold = 4
    OutOfHealth = 5
    Cancelled = 6


class TileStatus(_StableHashEnum):
    Unknown = 0
    Empty = 1
    Wall = 2
    Mine = 3

    def is_blocked(self) -> bool:
        return self is _WALL or self is _MINE

    @staticmethod
    def strings() -> list[str]:
        return list(_SYMBOLS[:3])

    @classmethod
    def unstr(cls, ch: str) -> "TileStatus":
        return cls(cls.strings().index(ch))

    def __str__(self) -> str:
        return _SYMBOLS[self._value_]


_SYMBOLS = "_.#&"
_UNKNOWN, _EMPTY, _WALL, _MINE = TileStatus
_NEIGHBOURS = [(direction, *direction.as_xy()) for direction in Direction]
_GOLD = -1


def nameFromPlayerId(i: int) -> str:
    """Return `a`, `b` and so on. APBC's names end at id 26, so higher ids give `p27`, `p28`."""
    assert i >= 0
    return chr(ord("a") + i) if i <= 26 else f"p{i}"


class TileObject:
    """A robot or a pot of gold."""

    def __init__(self, i: int) -> None:
        self._i = i

    @staticmethod
    def makePlayer(i: int) -> "TileObject":
        return TileObject(i)

    @staticmethod
    def makeGold() -> "TileObject":
        return TileObject(_GOLD)

    def is_gold(self) -> bool:
        return self._i == _GOLD

    def is_player(self, pId: int | None = None) -> bool:
        return self._i >= 0 if pId is None else self._i == pId

    def as_player(self) -> int:
        assert self.is_player()
        return self._i

    def _symbol(self) -> str:
        return "$" if self.is_gold() else chr(ord("A") + self._i) if self._i < 26 else "@"

    def __str__(self) -> str:
        return f"\x1b[91m\x1b[1m{self._symbol()}\x1b[0m"


class Tile:
    def __init__(self, status: TileStatus, obj: TileObject | None = None) -> None:
        if obj is not None:
            if not isinstance(obj, TileObject):
                raise TypeError(f"obj must be a TileObject or None, not {type(obj).__name__}")
            assert not status.is_blocked(), "nothing can stand on a wall or a mine"
        self.status = status
        self.obj = obj

    def is_blocked(self) -> bool:
        return self.status.is_blocked()

    def _symbol(self) -> str:
        return str(self.status) if self.obj is None else self.obj._symbol()

    def __str__(self) -> str:
        return str(self.status if self.obj is None else self.obj)


class Map:
    """A tile for each field, read as `m[x, y]`.

    To save time, tiles are created when they are first read. This class must have no `__len__`,
    because bots save maps with numpy, which would then treat a map as a sequence.
    """

    _observation: Observation | None = None  # the source of rows that are not created yet

    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.height = height
        self._rows: list[list[Any] | None] = [None] * height

    def __getitem__(self, xy: Any) -> Tile:
        # Bots call this very often, so the upper bounds are left to the lists' own checks.
        x, y = xy[0], xy[1]
        if x < 0 or y < 0:
            raise self._off_board(x, y)
        try:
            row = self._rows[y] or self._row(y)
            tile: Tile | None = row[x]
        except (IndexError, TypeError):
            if 0 <= x < self.width and 0 <= y < self.height:
                raise  # a coordinate is not an integer
            raise self._off_board(x, y) from None
        if tile is None:
            tile = row[x] = Tile(_UNKNOWN)
        return tile

    def __setitem__(self, xy: Any, tile: Tile) -> None:
        x, y = xy[0], xy[1]
        if not (0 <= x < self.width and 0 <= y < self.height):
            raise self._off_board(x, y)
        (self._rows[y] or self._row(y))[x] = tile

    def __str__(self) -> str:
        return "".join(" ".join(map(str, row)) + "\n" for row in reversed(self._data))

    def __getstate__(self) -> dict[str, Any]:
        """Copies and pickles hold every tile, in the attribute `_data` that APBC uses."""
        kept = {
            name: value
            for name, value in vars(self).items()
            if name not in ("_rows", "_observation")
        }
        return {**kept, "_data": self._data}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)

    @property
    def _data(self) -> Any:
        for y in range(self.height):
            if None in (row := self._row(y)):
                row[:] = [Tile(_UNKNOWN) if tile is None else tile for tile in row]
        return self._rows

    @_data.setter
    def _data(self, rows: Any) -> None:
        self._rows = rows

    def nonWallNeighbours(self, xy: Any) -> list[tuple[Direction, tuple[int, int]]]:
        """Unknown fields count as open; mines do not."""
        around = ((direction, xy[0] + dx, xy[1] + dy) for direction, dx, dy in _NEIGHBOURS)
        return [
            (direction, (x, y))
            for direction, x, y in around
            if 0 <= x < self.width and 0 <= y < self.height and not self[x, y].is_blocked()
        ]

    @staticmethod
    def makeEmpty(width: int, height: int) -> "Map":
        return Map._from_text([terrain.EMPTY * width] * height)

    @staticmethod
    def makeRandom(width: int, height: int, p: float) -> "Map":
        assert 0 <= p <= terrain.MAX_DENSITY
        return Map._from_text(terrain.random_rows(width, height, p, random.random))

    @staticmethod
    def read(filename: str) -> "Map":
        from arena.core.errors import InputError
        from arena.core.files.text_reader import decode
        from arena.games.robotrace.formats.map_file import parse_rows

        try:
            return Map._from_text(parse_rows(decode(Path(filename).read_bytes()), print))
        except InputError as error:
            raise ValueError(f"{filename}, {error}") from None

    def _find_first_if(self, f: Callable[[Tile], object]) -> tuple[int, int] | None:
        return next((field for field in self._fields() if f(self[field])), None)

    def _count_if(self, f: Callable[[Tile], object]) -> int:
        return sum(bool(f(self[field])) for field in self._fields())

    def _connected(self) -> bool:
        rows = ["".join("#" if tile.is_blocked() else "." for tile in row) for row in self._data]
        return terrain.is_connected(rows) or terrain.EMPTY not in "".join(rows)

    def _fields(self) -> list[tuple[int, int]]:
        return [(x, y) for x in range(self.width) for y in range(self.height)]

    @classmethod
    def _from_text(cls, rows: list[str]) -> Self:
        board = cls(len(rows[0]), len(rows))
        board._rows = [_tiles(row) for row in rows]
        return board

    def _row(self, y: int) -> list[Any]:
        """Return a row's tiles. An unknown tile is None until it is first read."""
        row = self._rows[y]
        if row is None:
            row = self._rows[y] = [None] * self.width
            if self._observation:
                _fill_row(row, y, self._observation)
        return row

    def _off_board(self, x: int, y: int) -> AssertionError:
        return AssertionError(f"({x}, {y}) is outside the {self.width} x {self.height} map")


def _tiles(ground: str) -> list[Any]:
    return [Tile(_WALL if symbol == terrain.WALL else _EMPTY) for symbol in ground]


def _fill_row(row: list[Any], y: int, seen: Observation) -> None:
    if 0 <= y - seen.bottom < len(seen.ground):
        ground = seen.ground[y - seen.bottom]
        row[seen.left : seen.left + len(ground)] = _tiles(ground)
        for mine in seen.mines:
            if mine[1] == y:
                row[mine[0]].status = _MINE
        for robot in (seen.me, *seen.others):
            if robot[2] == y:
                row[robot[1]].obj = TileObject(robot[0])
    for pot in seen.pots:
        if pot[1] == y:
            row[pot[0]] = Tile(_EMPTY, TileObject(_GOLD))


class GameParameters:
    """The default parameters. The values for the current match are in `status.params`."""

    rounds: int

    def __init__(self) -> None:
        self.maxNumGoldPots = 1
        self.initialGoldPotAmount = 100
        self.initialGoldPerPlayer = 99
        self.goldPerRound = 1
        self.goldPotTimeOut = 20
        self.goldDecrease = True
        self.goldDecreaseTime = 10.0
        self.healthPerRound = 10
        self.minMoveHealth = 30
        self.maxHealth = 100
        self.visibility = 7
        self.healthPerWallCrash = 25
        self.healthPerPlayerCrash = 15
        self.healthPerPlayerCrashRandom = 5
        self.moveTimeout = 2
        self.mineExpiryTime = 3
        self.jumps_ok = False
        self.mineMode = "wall"

    def cost(self, k: int) -> int:
        """Return the price of `k` actions in one round."""
        assert k >= 0
        return sum(range(k + 1))


class Status:
    goldPotRemainingRounds: int  # from round 1 on
    afterMoves: "Status | None" = None  # with the setting `report_after_moves`

    def __init__(
        self,
        player: int,
        *,
        x: int,
        y: int,
        health: int,
        gold: int = 0,
        params: GameParameters | None = None,
    ) -> None:
        self.player = player
        self.x = x
        self.y = y
        self.health = health
        self.gold = gold
        # These four are None only in the status of another robot. With `| Any`, a type checker
        # does not ask a bot to test its own status for None.
        self.params: GameParameters | Any = None if params is None else copy.deepcopy(params)
        self.map: Map | Any = None
        self.others: list[Status | None] | Any = None
        self.goldPots: dict[tuple[int, int], int] | Any = None

    def __str__(self) -> str:
        pots = (self.goldPots or {}).items()
        return (
            f"Player {self.player}\n{self.map or ''}Health: {self.health}\nGold:   {self.gold}\n"
            + "".join(f"Gold pot, ({x:3}, {y:3}): {amount}\n" for (x, y), amount in pots)
        )
