"""A turn as a list of tasks. When a task asks the players something, the later tasks wait."""

from collections.abc import Iterable
from functools import partial

from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.events import (
    GameOver,
    Left,
    PhaseBegan,
    ProgramsBegan,
    Respawned,
    TurnBegan,
)
from arena.games.roborally.model.messages import Direction, Position, PromptKind
from arena.games.roborally.model.robot import MAX_HEALTH, REGISTERS, RESPAWN_HEALTH, Robot
from arena.games.roborally.rules.phase import begin_phase, run_stages
from arena.games.roborally.rules.ranking import ranking
from arena.games.roborally.rules.spawn import spawn_directions, spawn_tiles
from arena.games.roborally.rules.world import PendingPrompt, SeatOptions, TurnStep, World

_YES_OR_NO = SeatOptions(1, (True, False))


def choose_first_directions(world: World) -> None:
    _ask_directions(world, range(len(world.robots)), together=True)


def begin_turn(world: World) -> None:
    if world.racing() and world.turn < world.settings.rounds:
        world.turn += 1
        world.phase = 0
        world.record(TurnBegan(world.turn))
        world.next_steps += TURN
    else:
        world.record(GameOver(ranking(world), len(world.arrivals)))


def respawn_robots(world: World) -> None:
    for robot in reversed(world.racing()):
        if not robot.field:
            world.next_steps.insert(0, partial(_ask_tile, seat=robot.seat))


def _ask_tile(world: World, seat: int) -> None:
    robot = world.robots[seat]
    # With no field to enter, the robot waits for the next turn.
    tiles = spawn_tiles(world.board[robot.archive], world.occupants)
    if tiles and robot.status == "racing":
        world.ask(PendingPrompt("SPAWN_TILE", False, {seat: SeatOptions(1, tiles)}, _respawn))


def _respawn(world: World, robot: Robot, position: Position) -> None:
    world.place(robot, world.board[position])
    world.changed.clear()  # the `Respawned` event reports this change
    robot.health = RESPAWN_HEALTH
    robot.lives -= 1
    world.next_steps.insert(0, partial(_ask_directions, seats=(robot.seat,), together=False))


def _ask_directions(world: World, seats: Iterable[int], *, together: bool) -> None:
    by_seat = {
        seat: SeatOptions(1, spawn_directions(field, world.occupants))
        for seat in seats
        if (field := world.robots[seat].field)
    }
    world.ask(PendingPrompt("SPAWN_DIRECTION", together, by_seat, _set_direction))


def _set_direction(world: World, robot: Robot, direction: Direction) -> None:
    robot.facing = direction
    world.record(Respawned(robot.pose()))


def choose_to_remain_powered_down(world: World) -> None:
    seats = [robot.seat for robot in world.robots if robot.powered_down]
    _ask_power_down(world, "REMAIN_POWERED_DOWN", seats, together=True)


def _ask_power_down(world: World, kind: PromptKind, seats: list[int], *, together: bool) -> None:
    by_seat = {seat: _YES_OR_NO for seat in seats if world.robots[seat].field}
    world.ask(PendingPrompt(kind, together, by_seat, _announce))


def _announce(world: World, robot: Robot, answer: bool) -> None:
    robot.announced = answer


def power_down(world: World) -> None:
    for robot in world.robots:
        if robot.field:
            robot.powered_down, robot.announced = robot.announced, False
            if robot.powered_down:
                robot.health = MAX_HEALTH
                world.changed[robot] = None
    world.record_changes("power_down")


def clear_registers(world: World) -> None:
    for robot in world.awake():
        world.deck.discard(robot.registers[: robot.unlocked])
        robot.registers = robot.registers[robot.unlocked :]


def choose_programs(world: World) -> None:
    by_seat = {}
    for robot in world.awake():
        robot.hand = world.deck.draw(robot.health - 1)
        by_seat[robot.seat] = SeatOptions(robot.unlocked, robot.hand)
    world.ask(PendingPrompt("PROGRAMMING", True, by_seat, _set_program))


def _set_program(world: World, robot: Robot, *cards: Card) -> None:
    picked = {card.priority for card in cards}
    world.deck.discard([card for card in robot.hand if card.priority not in picked])
    robot.registers, robot.hand = cards + robot.registers, ()


def choose_to_power_down(world: World) -> None:
    seats = [robot.seat for robot in world.awake()]
    together = world.settings.power_down == "together"
    world.next_steps[:0] = [
        partial(_ask_power_down, kind="ANNOUNCE_POWER_DOWN", seats=group, together=together)
        for group in ([seats] if together else [[seat] for seat in seats])
    ]


def run_programs(world: World) -> None:
    world.record(ProgramsBegan())
    for register in range(REGISTERS):
        world.record(PhaseBegan(register + 1))
        plays = [(robot.registers[register], robot) for robot in world.awake()]
        begin_phase(world, register + 1, plays)
        run_stages(world, world.phase_stages)
        world.record(world.statuses())
    run_stages(world, world.closing_stages)
    world.record(world.statuses())


def remove_leaver(world: World, robot: Robot) -> None:
    """Remove a player who left. One who has already arrived or is out keeps that place."""
    if robot.status == "racing":
        robot.status, robot.ended = "left", (world.turn, world.phase)
        world.deck.discard(robot.hand)
        robot.hand = ()
        world.lift(robot)
        world.changed.clear()  # the `Left` event reports this change
        world.record(Left(robot.seat))


SET_UP: tuple[TurnStep, ...] = (choose_first_directions, begin_turn)
TURN: tuple[TurnStep, ...] = (
    respawn_robots,
    choose_to_remain_powered_down,
    power_down,
    clear_registers,
    choose_programs,
    choose_to_power_down,
    run_programs,
    begin_turn,
)
