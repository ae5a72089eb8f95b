"""Lasers fire one at a time, so a robot that one beam destroys does not stop the next."""

from arena.games.roborally.events import Shot
from arena.games.roborally.floor import Floor


def fire_robot_lasers(floor: Floor) -> None:
    occupants = floor.occupants
    if len(occupants) < 2:
        return
    # Only in a forecast is there a robot that is awake and plays no card.
    shooters = [robot for _card, robot in floor.plays]
    shooters += [robot for robot in floor.robots if robot not in shooters and robot.is_awake]
    for robot in shooters:
        if robot.field and robot.facing:
            for field in robot.field.sight[robot.facing]:
                if field in occupants:
                    victim = occupants[field]
                    floor.record(Shot(victim.seat, robot.field.position, robot.facing, robot.seat))
                    floor.damage(victim)
                    robot.hits += 1
                    break


def fire_board_lasers(floor: Floor) -> None:
    occupants = floor.occupants
    for number in sorted({number for field in occupants for number in field.beams}):
        direction, fields = floor.board.beams[number]
        for field in fields:
            if field in occupants:
                floor.record(Shot(occupants[field].seat, fields[0].position, direction))
                floor.damage(occupants[field])
                break
