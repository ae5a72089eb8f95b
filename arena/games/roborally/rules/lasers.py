"""Lasers fire one at a time, so a robot that one beam destroys does not stop the next."""

from arena.games.roborally.model.board import Field
from arena.games.roborally.model.events import Shot
from arena.games.roborally.model.messages import Direction
from arena.games.roborally.model.robot import Robot
from arena.games.roborally.rules.floor_state import FloorState


def fire_robot_lasers(floor: FloorState) -> None:
    if len(floor.occupants) < 2:
        return
    shooters = [robot for _card, robot in floor.plays]
    for robot in floor.robots:
        # Only in a forecast is there a robot that is awake and plays no card.
        if robot not in shooters and not robot.powered_down:
            shooters.append(robot)
    for robot in shooters:
        field, direction = robot.field, robot.facing
        if field and direction and (victim := _first_ahead(floor, field, direction)):
            floor.record(Shot(victim.seat, field.position, direction, robot.seat))
            floor.damage(victim)
            robot.hits += 1


def fire_board_lasers(floor: FloorState) -> None:
    for number in sorted({number for field in floor.occupants for number in field.beams}):
        direction, origin = floor.board.beams[number]
        if victim := floor.occupants.get(origin) or _first_ahead(floor, origin, direction):
            floor.record(Shot(victim.seat, origin.position, direction))
            floor.damage(victim)


def _first_ahead(floor: FloorState, origin: Field, direction: Direction) -> Robot | None:
    for field in origin.ahead(direction):
        if field in floor.occupants:
            return floor.occupants[field]
    return None
