"""The rules for moving. All robots take their first step together, then their second, and so on."""

from collections.abc import Mapping
from typing import Literal

import msgspec

from arena.games.robotrace.model.events import Damaged, Moved, MoveResult, PotTaken
from arena.games.robotrace.model.messages import Move, Orders
from arena.games.robotrace.model.terrain import STEPS, Field
from arena.games.robotrace.rules.mines import trigger_mines
from arena.games.robotrace.rules.world import Robot, World

JUMP_PRICE = 5


class _Mover(msgspec.Struct):
    """One robot's progress through its list of moves."""

    robot: Robot
    remaining: list[Move | None]  # in reverse order, so that `pop` gives the next move
    steps: list[tuple[MoveResult, int, int]]
    cancelled: bool = False
    result: MoveResult = "Cancelled"  # the result of the current step
    target: Field | None = None  # the field that the robot enters in the current step


def move_robots(world: World, orders: Mapping[int, Orders | None]) -> None:
    movers = []
    for robot in world.robots:
        if (given := orders.get(robot.id)) and (moves := given.moves):
            if None not in moves:
                movers.append(_Mover(robot, [*moves[::-1]], []))
            elif world.settings.charge_invalid_actions:
                movers.append(_Mover(robot, [*moves[moves.index(None) :: -1]], []))
    active = movers
    step = 0
    while active:
        active = _play_step(world, active, step)
        step += 1
    for mover in movers:
        if mover.remaining:
            mover.steps += [("Cancelled", *mover.robot.field)] * len(mover.remaining)
        world.events.append(Moved(mover.robot.id, mover.steps))


def _play_step(world: World, active: list[_Mover], step: int) -> list[_Mover]:
    """Play one step, and return the movers that take part in the next step."""
    claimed = {robot.field for robot in world.robots}
    may_collide = False  # usually stays false, which saves the search for collisions
    for mover in active:
        mover.target = target = _choose_target(world, mover)
        if target in claimed:
            may_collide = True
        elif target:
            claimed.add(target)
    idle = _stop_crashed(world.robots, active) if may_collide else ()

    still_active = []
    on_pots = []
    for mover in active:
        robot, result = mover.robot, mover.result
        if target := mover.target:
            robot.field = target
        elif result == "CrashWall":
            _apply_crash(world, robot, step, "wall")
        elif result == "CrashPlayer":
            _apply_crash(world, robot, step, "robot")
        x, y = field = robot.field
        mover.steps.append((result, x, y))
        if field in world.pots:
            on_pots.append(robot)
        if mover.remaining:
            still_active.append(mover)
    if idle and world.settings.damage_idle_robots:
        for robot in idle:
            _apply_crash(world, robot, step, "robot")

    if on_pots:
        _collect_pots(world, on_pots, step)
    if world.mines and world.settings.mine_mode != "wall":
        trigger_mines(world, step)
    for mover in still_active:
        if not (mover.cancelled and _pays_no_more(world, mover.robot)):
            return still_active
    return []


def _pays_no_more(world: World, robot: Robot) -> bool:
    """Whether the robot's remaining cancelled moves cost nothing, and so can be skipped."""
    return robot.gold <= robot.actions or not world.settings.charge_cancelled_moves


def _choose_target(world: World, mover: _Mover) -> Field | None:
    """Pay for the next move, and set its result and return its target as if no robots collide."""
    robot, settings = mover.robot, world.settings
    move = mover.remaining.pop()
    paid = (settings.charge_cancelled_moves or not mover.cancelled) and world.pay(robot)
    if mover.cancelled or move is None:
        mover.result = "Cancelled"
    elif not paid:
        mover.result, mover.cancelled = "OutOfGold", True
    elif robot.health < settings.min_move_health:
        mover.result = "OutOfHealth"
    else:
        (x, y), (dx, dy) = robot.field, STEPS[move]
        target = x + dx, y + dy
        mover.result = "Done"
        if settings.allow_jumps and mover.remaining[-1:] == [move] and robot.gold >= JUMP_PRICE:
            beyond = x + 2 * dx, y + 2 * dy
            if world.on_board(beyond) and not world.is_open(target):
                mover.remaining.pop()
                robot.gold -= JUMP_PRICE
                target, mover.result = beyond, "Jumped"
        if world.is_open(target) and not (target in world.mines and settings.mine_mode == "wall"):
            return target
        mover.result, mover.cancelled = "CrashWall", True
    return None


def _stop_crashed(robots: list[Robot], active: list[_Mover]) -> list[Robot]:
    """Cancel the moves of robots that collide. Return the idle robots that were hit."""
    targets = [robot.field for robot in robots]
    for mover in active:
        if mover.target:
            targets[mover.robot.id] = mover.target
    crashed = _resolve_collisions(robots, targets)
    for mover in active:
        if mover.robot.id in crashed:
            crashed.remove(mover.robot.id)
            mover.result, mover.cancelled, mover.target = "CrashPlayer", True, None
    return [robots[idle] for idle in sorted(crashed)]


def _resolve_collisions(robots: list[Robot], targets: list[Field]) -> set[int]:
    """Stop robots that share a target or would swap fields, repeatedly. Return their ids."""
    crashed: set[int] = set()
    while True:
        claims: dict[Field, int] = {}
        hit: set[int] = set()
        for robot_id, target in enumerate(targets):
            if claims.setdefault(target, robot_id) != robot_id:
                hit.update((robot_id, claims[target]))
        for robot in robots:
            # If a third robot's claim hides a swap, the next pass finds it as a shared target.
            other = claims.get(robot.field, robot.id)
            if other != robot.id and targets[robot.id] == robots[other].field:
                hit.update((robot.id, other))
        if not hit:
            return crashed
        crashed |= hit
        for robot_id in hit:
            targets[robot_id] = robots[robot_id].field


def _apply_crash(world: World, robot: Robot, step: int, into: Literal["wall", "robot"]) -> None:
    wall_damage = world.settings.health_per_wall_crash
    damage = wall_damage if into == "wall" else world.draw_crash_damage(robot)
    robot.health = max(0, robot.health - damage)
    robot.crashes += 1
    world.events.append(Damaged(robot.id, step, into, damage))


def _collect_pots(world: World, on_pots: list[Robot], step: int) -> None:
    for robot in on_pots:
        amount = world.pots.pop(robot.field)
        robot.gold += amount
        robot.pots += 1
        world.events.append(PotTaken(robot.id, step, robot.field, amount))
    world.renew_pots(step)
