"""What a program card does: steps, rotations, and the pushing of other robots."""

from arena.games.roborally.model.board import OPPOSITE, Field
from arena.games.roborally.model.events import CardPlayed
from arena.games.roborally.model.messages import Direction
from arena.games.roborally.model.robot import Robot
from arena.games.roborally.rules.floor_state import FloorState

_STEPS = {"MOVE_1": 1, "MOVE_2": 2, "MOVE_3": 3, "BACK": 1}


def play_cards(floor: FloorState) -> None:
    if floor.events is not None:
        floor.events += [CardPlayed(robot.seat, card) for card, robot in floor.plays]
    for card, robot in floor.plays:
        if not robot.field:
            continue
        if steps := _STEPS.get(card.action):
            kind = "BACK" if card.action == "BACK" else "FORWARD"
            _drive(floor, robot, kind, steps - robot.field.water)
        else:
            floor.record_effect("EXECUTE_MOVEMENT", robot, card.action)
            floor.rotate(robot, card.action)
            floor.record_effect("MOVEMENT_SUCCESSFUL", robot, card.action)
        floor.record_changes("play_cards")
    floor.cards_end = len(floor.events or ())


def _drive(floor: FloorState, robot: Robot, kind: str, steps: int) -> None:
    assert robot.facing, "a robot that plays cards has chosen a direction"
    direction = OPPOSITE[robot.facing] if kind == "BACK" else robot.facing
    for steps_left in range(steps, 0, -1):
        floor.touch(robot.field, report=True)
        if not (field := robot.field):
            return
        target = field.neighbours[direction]
        if direction in field.walls:
            for _ in range(steps_left):
                floor.record_effect("MOVEMENT_BLOCKED", robot)
            hit_wall(floor, robot, field, direction, report=True)
            return
        floor.record_effect("EXECUTE_MOVEMENT", robot, kind)
        if not target:
            floor.destroy(robot, report=True)
            return
        if target in floor.occupants:
            if kind == "FORWARD" or floor.pushes_rows:
                _push(floor, target, direction)
            else:
                floor.touch(target)
        if target in floor.occupants:
            floor.record_effect("MOVEMENT_BLOCKED", robot, kind)
        else:
            floor.place(robot, target)
            floor.record_effect("MOVEMENT_SUCCESSFUL", robot, kind)
        floor.touch(target, report=True)


def _push(floor: FloorState, field: Field, direction: Direction) -> None:
    """Push the robot on `field` one step. Only the push itself is reported as an event."""
    robot, target = floor.occupants[field], field.neighbours[direction]
    floor.touch(field)
    if direction in field.walls:
        hit_wall(floor, robot, field, direction)
    elif not target:
        floor.destroy(robot)
    else:
        if floor.pushes_rows and target in floor.occupants:
            _push(floor, target, direction)
        if target not in floor.occupants:
            floor.place(robot, target)
        floor.touch(target)
    if robot.field is not field:
        floor.record_effect("PUSH_ROBOT", robot, direction)


def hit_wall(
    floor: FloorState, robot: Robot, field: Field, direction: Direction, *, report: bool = False
) -> None:
    if direction in field.spikes:
        floor.damage(robot, report=report)
    floor.touch(field.neighbours[direction], report=report)
