"""Ranks the players: first those who arrived, then those racing, those out, and those who left."""

from arena.core.game import Standing
from arena.games.roborally.model.robot import Robot
from arena.games.roborally.rules.floor_state import FloorState

_GROUPS = ("arrived", "racing", "out", "left")


def standings(floor: FloorState) -> list[Standing]:
    keys = [_sort_key(floor, robot) for robot in floor.robots]
    result = []
    for robot, key in zip(floor.robots, keys, strict=True):
        turns = floor.turn if robot.status == "racing" else robot.ended[0]
        stats = {"turns": turns, "deaths": robot.deaths, "hits": robot.hits}
        result.append(Standing(1 + sum(other < key for other in keys), robot.progress, stats))
    return result


def ranking(floor: FloorState) -> list[int]:
    """Order the seats, without ties or those who left. In a phase, robots go out in seat order."""
    robots = [robot for robot in floor.robots if robot.status != "left"]
    robots.sort(key=lambda r: (_sort_key(floor, r), -r.seat if r.status == "out" else r.seat))
    return [robot.seat for robot in robots]


def _sort_key(floor: FloorState, robot: Robot) -> tuple[int, ...]:
    """A smaller key means a better place."""
    group = _GROUPS.index(robot.status)
    if robot.status == "arrived":
        return group, floor.arrivals.index(robot.seat)
    turn, phase = robot.ended
    return group, -robot.progress, -turn, -phase
