"""The robots on the board, and the small operations that every stage is made of."""

from arena.games.roborally.model.board import ROTATIONS, Board, Field
from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.events import Changed, Effect, Event
from arena.games.roborally.model.messages import Pushing
from arena.games.roborally.model.robot import Robot


class FloorState:
    """All that a phase needs. It keeps no events unless `events` is given a list."""

    def __init__(self, board: Board, robots: list[Robot], pushing: Pushing) -> None:
        self.board = board
        self.robots = robots  # in seat order
        self.pushes_rows = pushing == "board-game"
        self.occupants = {robot.field: robot for robot in robots if robot.field}
        self.turn = 0
        self.phase = 0
        self.plays: list[tuple[Card, Robot]] = []  # of this phase, highest priority first
        self.arrivals: list[int] = []  # seats, as they touch the last checkpoint
        self.events: list[Event] | None = None
        self.changed: dict[Robot, None] = {}  # an ordered set, emptied by `record_changes`
        self.cards_end = 0  # where in `events` the cards of this phase end

    def record(self, event: Event) -> None:
        if self.events is not None:
            self.events.append(event)

    def record_effect(self, effect: str, robot: Robot, detail: str = "") -> None:
        if self.events is not None:
            self.events.append(Effect(effect, robot.seat, detail))

    def record_changes(self, stage: str) -> None:
        if self.events is not None and self.changed:
            self.events.append(Changed(stage, [robot.pose() for robot in self.changed]))
        self.changed.clear()

    def place(self, robot: Robot, field: Field) -> None:
        if robot.field:
            del self.occupants[robot.field]
        robot.field = field
        self.occupants[field] = robot
        self.changed[robot] = None

    def lift(self, robot: Robot) -> None:
        if robot.field:
            del self.occupants[robot.field]
            robot.field = None
        self.changed[robot] = None

    def rotate(self, robot: Robot, rotation: str) -> None:
        if robot.facing:
            robot.facing = ROTATIONS[rotation][robot.facing]
            self.changed[robot] = None

    def destroy(self, robot: Robot, *, report: bool = False) -> None:
        self.lift(robot)
        robot.health = 0
        robot.deaths += 1
        if report:
            self.record_effect("ROBOT_DESTROYED", robot)

    def damage(self, robot: Robot, *, report: bool = False) -> None:
        robot.health -= 1
        self.changed[robot] = None
        if report:
            self.record_effect("ROBOT_DAMAGED", robot, "1")
        if not robot.health:
            self.destroy(robot, report=report)

    def touch(self, field: Field | None, *, report: bool = False) -> None:
        """Apply the effect of a field to the robot that stands on it."""
        if not (field and (field.repair or field.pit) and (robot := self.occupants.get(field))):
            return
        if field.checkpoint == robot.progress + 1:
            if report:
                self.record_effect("CHECKPOINT_REACHED", robot)
            if not robot.powered_down:
                robot.progress += 1
                if robot.progress == len(self.board.checkpoints):
                    self.arrivals.append(robot.seat)
        if field.repair:
            if report:
                self.record_effect("ARCHIVE_REACHED", robot)
            if not robot.powered_down:
                robot.archive = field.position
        if field.pit:
            self.destroy(robot, report=report)
