"""The stages of a phase, and the stages that follow the fifth phase."""

from collections.abc import Callable, Sequence
from operator import itemgetter

from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.events import Arrived, Event, WentOut
from arena.games.roborally.model.robot import MAX_HEALTH, Robot
from arena.games.roborally.rules.conveyors import run_belts, run_express_belts, run_pushers
from arena.games.roborally.rules.floor_state import FloorState
from arena.games.roborally.rules.lasers import fire_board_lasers, fire_robot_lasers
from arena.games.roborally.rules.moves import play_cards

Stage = Callable[[FloorState], None]


def turn_gears(floor: FloorState) -> None:
    for robot in floor.robots:
        if robot.field and (rotation := robot.field.gear):
            floor.rotate(robot, rotation)
            floor.record_effect(rotation, robot)


def run_crushers(floor: FloorState) -> None:
    for robot in floor.robots:
        if robot.field and floor.phase in robot.field.crusher:
            floor.destroy(robot, report=True)


def harm_robots(floor: FloorState) -> None:
    """Apply the damage from deep water, radioactive waste and flamers."""
    for robot in floor.robots:
        if (field := robot.field) and (field.harm or field.flamer):
            for _ in range(min(robot.health, field.harm + (floor.phase in field.flamer))):
                floor.damage(robot, report=True)


def settle_results(floor: FloorState) -> None:
    results: list[Event] = []
    for robot in floor.robots:
        if robot.health or robot.lives:
            continue
        if robot.status == "racing" and robot.seat not in floor.arrivals:
            robot.status, robot.ended = "out", (floor.turn, floor.phase)
            results.append(WentOut(robot.seat))
    for seat in floor.arrivals:
        for robot in floor.robots:
            if robot.seat == seat and robot.status == "racing":
                robot.status, robot.ended = "arrived", (floor.turn, floor.phase)
                floor.lift(robot)
                results.append(Arrived(seat))
    if results and floor.events is not None:
        # The protocol reports them before the effects of the board.
        floor.events[floor.cards_end : floor.cards_end] = results


def repair_robots(floor: FloorState) -> None:
    for robot in floor.robots:
        if robot.field and robot.field.repair:
            robot.health = min(MAX_HEALTH, robot.health + robot.field.repair)
            floor.changed[robot] = None
            floor.record_effect("ROBOT_REPAIRED", robot)


def irradiate_robots(floor: FloorState) -> None:
    for robot in floor.robots:
        if robot.field and robot.field.radiation:
            floor.damage(robot, report=True)
    floor.cards_end = len(floor.events or ())


PHASE: tuple[Stage, ...] = (
    play_cards,
    run_express_belts,
    run_belts,
    run_pushers,
    turn_gears,
    run_crushers,
    fire_robot_lasers,
    harm_robots,
    fire_board_lasers,
    settle_results,
)
AFTER_PHASES: tuple[Stage, ...] = (repair_robots, irradiate_robots, settle_results)


def begin_phase(floor: FloorState, phase: int, plays: list[tuple[Card, Robot]]) -> None:
    floor.phase = phase
    floor.plays = sorted(plays, key=itemgetter(0), reverse=True)


def run_stages(floor: FloorState, stages: Sequence[Stage]) -> None:
    for stage in stages:
        stage(floor)
        if floor.changed:
            floor.record_changes(stage.__name__)
