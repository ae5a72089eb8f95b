"""The events and frames that a replay stores. The steps of a round are numbered from 0."""

from typing import Literal

import msgspec

from arena.games.robotrace.model.terrain import Field

# The names of APBC's `MoveStatus`, plus "Jumped" for two moves that became one jump.
MoveResult = Literal[
    "Done", "Jumped", "CrashWall", "CrashPlayer", "OutOfGold", "OutOfHealth", "Cancelled"
]


class Event(msgspec.Struct, tag=True):
    pass


class MineLaid(Event):
    robot: int
    field: Field


class Moved(Event):
    robot: int
    steps: list[tuple[MoveResult, int, int]]  # the result, and the robot's x and y after the step


class Damaged(Event):
    robot: int
    step: int
    by: Literal["wall", "robot", "mine"]
    damage: int


class PotTaken(Event):
    robot: int
    step: int
    field: Field
    amount: int


class PotsPlaced(Event):
    step: int | None  # None at the start of the next round
    fields: list[Field]


class MineSprung(Event):
    robot: int
    step: int
    field: Field


class Scrambled(Event):
    step: int
    left: int
    bottom: int
    ground: list[str]  # the new rows of the area whose corner is (left, bottom)
    robots: list[Field]
    pots: list[Field]


class Frame(msgspec.Struct):
    robots: list[tuple[int, int, int, int]]  # x, y, health, gold
    pots: list[tuple[int, int, int]]  # x, y, amount
    pot_timer: int
    mines: list[tuple[int, int, int]]  # x, y, the round in which the mine is removed
