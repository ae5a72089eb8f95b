"""What happens in a round, as a replay keeps it. Steps count from 0."""

from typing import Literal

import msgspec

from arena.games.robotrace.model.terrain import Field

# The course's `MoveStatus`, and the result of two moves that merged into a jump.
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
    steps: list[tuple[MoveResult, int, int]]  # with the robot's field after each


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
    step: int | None  # None at the opening of the next round
    fields: list[Field]


class MineSprung(Event):
    robot: int
    step: int
    field: Field


class Scrambled(Event):
    step: int
    left: int
    bottom: int
    ground: list[str]  # the new walls from that corner on
    robots: list[Field]
    pots: list[Field]


class Frame(msgspec.Struct):
    robots: list[tuple[int, int, int, int]]  # x, y, health, gold
    pots: list[tuple[int, int, int]]  # x, y, amount
    pot_timer: int
    mines: list[tuple[int, int, int]]  # x, y, the round that it is gone in
