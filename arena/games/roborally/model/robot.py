"""One robot, as the rules keep it."""

import msgspec

from arena.games.roborally.model.board import Field
from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.events import Pose
from arena.games.roborally.model.messages import Direction, Position, RobotView, Status

MAX_HEALTH = 10
RESPAWN_HEALTH = 8
LIVES = 3
REGISTERS = 5


class Robot(msgspec.Struct, eq=False, gc=False):
    seat: int
    field: Field | None  # None while it is off the board
    facing: Direction | None
    health: int
    lives: int
    progress: int
    archive: Position
    announced: bool = False
    powered_down: bool = False
    status: Status = "racing"
    # Until the robot is programmed in a turn, this holds only the locked registers at the end.
    registers: tuple[Card, ...] = ()
    hand: tuple[Card, ...] = ()
    ended: tuple[int, int] = (0, 0)  # the turn and phase in which it stopped racing
    deaths: int = 0
    hits: int = 0  # how often its laser has hit

    @property
    def position(self) -> Position | None:
        return self.field.position if self.field else None

    @property
    def is_awake(self) -> bool:
        return self.field is not None and not self.powered_down

    @property
    def unlocked(self) -> int:
        """How many registers it may program."""
        return min(REGISTERS, self.health - 1)

    def view(self) -> RobotView:
        return RobotView(
            self.seat,
            self.position,
            self.facing,
            self.health,
            self.lives,
            self.progress,
            self.archive,
            self.announced,
            self.powered_down,
            self.status,
        )

    def pose(self) -> Pose:
        return Pose(self.seat, self.position, self.facing, self.health)
