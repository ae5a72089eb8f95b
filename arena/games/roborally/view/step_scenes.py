"""Follows the events of one step, and makes a scene of each card and each stage."""

from collections.abc import Sequence

from msgspec.structs import replace

from arena.core.drawing.artist import Mark, Scene
from arena.core.drawing.shapes import Point, Shape, seat_colour
from arena.games.roborally.model import events
from arena.games.roborally.model.board import OFFSETS, OPPOSITE
from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.messages import RobotView
from arena.games.roborally.view import labels, robot_shapes
from arena.games.roborally.view.board_snapshot import BoardSnapshot

_OFFSETS: dict[str, Point] = {str(direction): offset for direction, offset in OFFSETS.items()}


class StepAnimator:
    def __init__(
        self, snapshot: BoardSnapshot, names: Sequence[str], last: Sequence[RobotView]
    ) -> None:
        self.scenes: list[Scene] = []
        self._snapshot = snapshot
        self._robots = snapshot.robots
        self._names = names
        self._last = last  # the robots after this step
        self._plays: list[events.CardPlayed] = []  # not yet shown, highest priority first
        # These collect what the next scene shows.
        self._paths: dict[int, list[Point]] = {}
        self._blocked = False
        self._under: list[Shape] = []
        self._over: list[Shape] = []
        self._marks: list[Mark] = []

    def add_event(self, event: events.Event) -> None:
        match event:
            case events.CardPlayed():
                self._plays.append(event)
            case events.Effect():
                self._effect(event)
            case events.Changed(stage="play_cards"):
                self._change(event.robots)
                self._add_card_scene()
            case events.WentOut() | events.Arrived():
                pass  # this event comes too early; the next `Statuses` shows it
            case _:
                self._finish_cards()
                self._add_board_event(event)

    def _add_board_event(self, event: events.Event) -> None:
        snapshot = self._snapshot
        match event:
            case events.TurnBegan():
                snapshot.phase, snapshot.is_programmed = 0, False
            case events.PhaseBegan():
                snapshot.phase = event.phase
            case events.Changed(stage=stage) if stage != "settle_results":
                if stage in ("repair_robots", "irradiate_robots"):
                    snapshot.phase, snapshot.is_programmed = 0, False
                if stage == "power_down":
                    self._power_down(event.robots)
                if self._change(event.robots) or stage == "power_down":
                    self._add_scene(labels.STAGES.get(stage, stage))
            case events.Shot() if target := self._robots[event.seat].position:
                self._under += robot_shapes.shot(event.origin, target)
            case events.Statuses():
                self._update(event.robots)
            case events.Decided():
                self._decided(event)
            case events.Respawned(robot=pose):
                self._respawn(pose)
            case events.Left(seat=seat):
                self._robots[seat] = self._last[seat]
                self._mark(seat, "leaves the game")
                self._add_scene()

    def _effect(self, effect: events.Effect) -> None:
        seat = effect.seat
        if effect.name in ("EXECUTE_MOVEMENT", "MOVEMENT_BLOCKED"):
            self._finish_cards(before=seat)
        elif effect.name == "ROBOT_MOVED":
            self._finish_cards()
        robot = self._robots[seat]
        if effect.name == "MOVEMENT_BLOCKED":
            self._blocked = True
        elif effect.name == "CHECKPOINT_REACHED" and not robot.powered_down:
            self._advance(seat, robot.progress + 1)
        elif robot.position and robot.facing:
            directions = {"FORWARD": robot.facing, "BACK": OPPOSITE[robot.facing]}
            direction = directions.get(effect.detail, effect.detail)
            if offset := _OFFSETS.get(direction):
                self._step(effect, self._paths.setdefault(seat, [robot.position]), offset)

    def _step(self, effect: events.Effect, path: list[Point], offset: Point) -> None:
        (x, y), (dx, dy) = path[-1], offset
        if (x + dx, y + dy) not in self._snapshot.board:
            path.append((x + dx / 2, y + dy / 2))  # the wreck lies on the edge
        elif effect.name != "EXECUTE_MOVEMENT":
            path.append((x + dx, y + dy))

    def _finish_cards(self, before: int | None = None) -> None:
        """Show the cards that changed nothing, since no `Changed` stands for them."""
        while self._plays and self._plays[0].seat != before:
            if self._robots[self._plays[0].seat].position:
                self._add_card_scene(
                    " and is blocked" if self._blocked else " and stays in the water"
                )
            else:
                del self._plays[0]

    def _add_card_scene(self, outcome: str = "") -> None:
        play = self._plays.pop(0)
        if position := self._robots[play.seat].position:
            self._under.append(robot_shapes.highlight(position, seat_colour(play.seat)))
        outcome = outcome or " and is blocked" * self._blocked
        self._add_scene(f"{self._names[play.seat]} plays {labels.card_name(play.card)}{outcome}")

    def _change(self, poses: Sequence[events.Pose]) -> bool:
        """Apply a change, and return whether there is anything to see."""
        before = self._robots.copy()
        for pose in poses:
            seat, old = pose.seat, self._robots[pose.seat]
            new = replace(old, position=pose.position, facing=pose.facing, health=pose.health)
            self._robots[seat] = new
            if old.position and not new.position:
                self._over.append(
                    robot_shapes.wreck(seat, self._paths.get(seat, [old.position])[-1])
                )
                self._mark(seat, "is destroyed")
            elif new.position and new.health != old.health:
                self._over.append(robot_shapes.health_change(new.position, new.health - old.health))
        return self._robots != before

    def _update(self, racing: Sequence[RobotView]) -> None:
        """Apply what no other event reports. A robot that is missing has ended its race."""
        views = {view.seat: view for view in racing}
        for seat, old in enumerate(self._robots):
            new = views.get(seat, self._last[seat])
            if new.progress > old.progress:
                self._advance(seat, new.progress)
            if new.status != old.status:
                self._mark(seat, "finishes" if new.status == "arrived" else "is out")
            self._robots[seat] = new
        if self._marks:
            self._add_scene()

    def _advance(self, seat: int, progress: int) -> None:
        self._robots[seat] = replace(self._robots[seat], progress=progress)
        self._over.append(
            robot_shapes.highlight(self._snapshot.board.checkpoints[progress - 1], "gold")
        )
        self._mark(seat, f"reaches checkpoint {progress}")

    def _respawn(self, pose: events.Pose) -> None:
        old = self._robots[pose.seat]
        lives = old.lives - (old.position is None)
        self._robots[pose.seat] = replace(
            old, position=pose.position, facing=pose.facing, health=pose.health, lives=lives
        )
        if old.facing and pose.position:  # it has none at the start of the game
            self._under.append(robot_shapes.highlight(pose.position, seat_colour(pose.seat)))
            self._add_scene(f"{self._names[pose.seat]} re-enters")

    def _power_down(self, poses: Sequence[events.Pose]) -> None:
        powered_down_seats = {pose.seat for pose in poses}
        for seat, robot in enumerate(self._robots):
            if robot.position:
                self._robots[seat] = replace(
                    robot, powered_down=seat in powered_down_seats, announced=False
                )

    def _decided(self, event: events.Decided) -> None:
        for decision in event.decisions:
            seat, options = decision.seat, decision.options
            if event.kind == "PROGRAMMING":
                self._snapshot.program(seat, [card for card in options if isinstance(card, Card)])
            elif "POWER" in event.kind:
                self._robots[seat] = replace(self._robots[seat], announced=options == (True,))
        if event.kind == "PROGRAMMING":
            self._add_scene("The programs are revealed")
            self._snapshot.hands = [[] for _ in self._robots]

    def _mark(self, seat: int, text: str) -> None:
        self._marks.append(Mark(seat, f"{self._names[seat]} {text}"))

    def _add_scene(self, *what: str) -> None:
        caption = ". ".join([*what, *(mark.text for mark in self._marks)])
        if phase := self._snapshot.phase:
            caption = f"Phase {phase}: {caption}"
        tracks = [robot_shapes.track(seat, path) for seat, path in self._paths.items() if path[1:]]
        scene = self._snapshot.scene(caption, [*tracks, *self._under], self._over, self._marks)
        self.scenes.append(scene)
        self._paths, self._under, self._over, self._marks = {}, [], [], []
        self._blocked = False
