"""All robots move in lock-step: aim, collide, take damage, advance, collect."""

from collections.abc import Mapping
from typing import Literal

import msgspec

from arena.games.robotrace.model.events import Damaged, Moved, MoveResult, PotTaken
from arena.games.robotrace.model.messages import Move, Orders
from arena.games.robotrace.model.terrain import STEPS, Field
from arena.games.robotrace.rules.mines import spring_mines
from arena.games.robotrace.rules.world import Robot, World

JUMP_PRICE = 5


class _Sprint(msgspec.Struct):
    """One robot's way through its list of moves."""

    robot: Robot
    left: list[Move | None]  # the next one last
    steps: list[tuple[MoveResult, int, int]]
    cancelled: bool = False
    result: MoveResult = "Cancelled"  # of this step
    target: Field | None = None  # the field that it enters in this step


def move_robots(world: World, orders: Mapping[int, Orders | None]) -> None:
    sprints = []
    for robot in world.robots:
        if (given := orders.get(robot.id)) and (moves := given.moves):
            if None not in moves:
                sprints.append(_Sprint(robot, [*moves[::-1]], []))
            elif world.settings.charge_invalid_actions:
                sprints.append(_Sprint(robot, [*moves[moves.index(None) :: -1]], []))
    active = sprints
    step = 0
    while active:
        active = _play_step(world, active, step)
        step += 1
    for sprint in sprints:
        if sprint.left:
            sprint.steps += [("Cancelled", *sprint.robot.field)] * len(sprint.left)
        world.events.append(Moved(sprint.robot.id, sprint.steps))


def _play_step(world: World, active: list[_Sprint], step: int) -> list[_Sprint]:
    """Returns those who take part in the next step."""
    claimed = set()
    for robot in world.robots:
        claimed.add(robot.field)
    contested = False  # seldom, and otherwise nobody can collide
    for sprint in active:
        sprint.target = target = _aim(world, sprint)
        if target in claimed:
            contested = True
        elif target:
            claimed.add(target)
    idle = _stop_crashed(world.robots, active) if contested else ()

    going_on = []
    finders = []
    for sprint in active:
        robot, result = sprint.robot, sprint.result
        if target := sprint.target:
            robot.field = target
        elif result == "CrashWall":
            _crash(world, robot, step, "wall")
        elif result == "CrashPlayer":
            _crash(world, robot, step, "robot")
        x, y = field = robot.field
        sprint.steps.append((result, x, y))
        if field in world.pots:
            finders.append(robot)
        if sprint.left:
            going_on.append(sprint)
    if idle and world.settings.damage_idle_robots:
        for robot in idle:
            _crash(world, robot, step, "robot")

    if finders:
        _collect_pots(world, finders, step)
    if world.mines and world.settings.mine_mode != "wall":
        spring_mines(world, step)
    for sprint in going_on:
        if not (sprint.cancelled and _is_spent(world, sprint.robot)):
            return going_on
    return []


def _is_spent(world: World, robot: Robot) -> bool:
    """It pays for no further cancelled move, however many there are."""
    return robot.gold <= robot.actions or not world.settings.charge_cancelled_moves


def _aim(world: World, sprint: _Sprint) -> Field | None:
    """Pay for the next move, note its result so far, and return the field that it would enter."""
    robot, settings = sprint.robot, world.settings
    move = sprint.left.pop()
    paid = (settings.charge_cancelled_moves or not sprint.cancelled) and world.pay(robot)
    if sprint.cancelled or move is None:
        sprint.result = "Cancelled"
    elif not paid:
        sprint.result, sprint.cancelled = "OutOfGold", True
    elif robot.health < settings.min_move_health:
        sprint.result = "OutOfHealth"
    else:
        (x, y), (dx, dy) = robot.field, STEPS[move]
        target = x + dx, y + dy
        sprint.result = "Done"
        if settings.allow_jumps and sprint.left[-1:] == [move] and robot.gold >= JUMP_PRICE:
            beyond = x + 2 * dx, y + 2 * dy
            if world.on_board(beyond) and not world.is_open(target):
                sprint.left.pop()
                robot.gold -= JUMP_PRICE
                target, sprint.result = beyond, "Jumped"
        if world.is_open(target) and not (target in world.mines and settings.mine_mode == "wall"):
            return target
        sprint.result, sprint.cancelled = "CrashWall", True
    return None


def _stop_crashed(robots: list[Robot], active: list[_Sprint]) -> list[Robot]:
    """End the sprints of those who collide. Returns the idle robots that were hit."""
    targets = [robot.field for robot in robots]
    for sprint in active:
        if sprint.target:
            targets[sprint.robot.id] = sprint.target
    crashed = _collide(robots, targets)
    for sprint in active:
        if sprint.robot.id in crashed:
            crashed.remove(sprint.robot.id)
            sprint.result, sprint.cancelled, sprint.target = "CrashPlayer", True, None
    return [robots[idle] for idle in sorted(crashed)]


def _collide(robots: list[Robot], targets: list[Field]) -> set[int]:
    """Send back those who share a target or would swap, until none do. Returns their ids."""
    crashed: set[int] = set()
    while True:
        claims: dict[Field, int] = {}
        hit: set[int] = set()
        for number, target in enumerate(targets):
            if claims.setdefault(target, number) != number:
                hit.update((number, claims[target]))
        for robot in robots:
            # A swap hidden behind another claim shows in the next pass, as a shared target.
            other = claims.get(robot.field, robot.id)
            if other != robot.id and targets[robot.id] == robots[other].field:
                hit.update((robot.id, other))
        if not hit:
            return crashed
        crashed |= hit
        for number in hit:
            targets[number] = robots[number].field


def _crash(world: World, robot: Robot, step: int, into: Literal["wall", "robot"]) -> None:
    wall_damage = world.settings.health_per_wall_crash
    damage = wall_damage if into == "wall" else world.draw_crash_damage(robot)
    robot.health = max(0, robot.health - damage)
    robot.crashes += 1
    world.events.append(Damaged(robot.id, step, into, damage))


def _collect_pots(world: World, finders: list[Robot], step: int) -> None:
    for robot in finders:
        amount = world.pots.pop(robot.field)
        robot.gold += amount
        robot.pots += 1
        world.events.append(PotTaken(robot.id, step, robot.field, amount))
    world.renew_pots(step)
