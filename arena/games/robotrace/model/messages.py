"""The requests that a seat receives, and its answer."""

from typing import Annotated, Any, Literal

import msgspec

Move = Literal["up", "down", "left", "right", "up_left", "up_right", "down_left", "down_right"]
MAX_COORDINATE = 10**9
Coordinate = Annotated[int, msgspec.Meta(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]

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
    params: dict[str, Any]  # the keys are the attributes of APBC's `GameParameters`

    @property
    def reset_arguments(self) -> tuple[int, int, int, int]:
        return self.me[0], self.robots, self.width, self.height


class Observation(msgspec.Struct, frozen=True, array_like=True, tag=1):
    round: int
    me: RobotView
    others: list[RobotView]  # the robots in sight
    left: int  # x of the first column of `ground`
    bottom: int  # y of the first row of `ground`
    ground: list[str]  # the walls in sight
    mines: list[tuple[int, int]]  # the mines in sight
    pots: list[tuple[int, int, int]]  # x, y, amount
    pot_timer: int
    after_moves: RobotView | None  # only with the setting `report_after_moves`


class Orders(msgspec.Struct, frozen=True, omit_defaults=True):
    """What a bot wants to do in one round. An invalid move or mine is stored as None."""

    moves: Annotated[tuple[Move | None, ...], msgspec.Meta(max_length=MAX_MOVES)] = ()
    mines: Annotated[
        tuple[tuple[Coordinate, Coordinate] | None, ...], msgspec.Meta(max_length=MAX_MINES)
    ] = ()
