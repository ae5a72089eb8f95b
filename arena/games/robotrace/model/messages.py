"""What a seat is asked, and what it answers."""

from typing import Annotated, Any, Literal

import msgspec

Move = Literal["up", "down", "left", "right", "up_left", "up_right", "down_left", "down_right"]
Coordinate = Annotated[int, msgspec.Meta(ge=-(10**9), le=10**9)]

# The rules set no limit, but a thousand moves already cost half a million gold.
MAX_MOVES = 10_000
MAX_MINES = 1_000

RobotView = tuple[int, int, int, int, int]  # id, x, y, health, gold


class Briefing(msgspec.Struct, frozen=True, array_like=True, tag=0):
    """The request of round 0, which needs no answer."""

    me: RobotView
    robots: int
    width: int
    height: int
    params: dict[str, Any]  # under the names of the course's `GameParameters`


class Observation(msgspec.Struct, frozen=True, array_like=True, tag=1):
    round: int
    me: RobotView
    others: list[RobotView]  # those in sight
    left: int  # x of the first column of `ground`
    bottom: int  # y of its first row
    ground: list[str]  # the walls in sight
    mines: list[tuple[int, int]]  # those in sight
    pots: list[tuple[int, int, int]]  # x, y, amount
    pot_timer: int
    after_moves: RobotView | None  # with `report_after_moves`


class Orders(msgspec.Struct, frozen=True, omit_defaults=True):
    """None stands for an entry that is no direction, or no pair of integers."""

    moves: Annotated[tuple[Move | None, ...], msgspec.Meta(max_length=MAX_MOVES)] = ()
    mines: Annotated[
        tuple[tuple[Coordinate, Coordinate] | None, ...], msgspec.Meta(max_length=MAX_MINES)
    ] = ()
