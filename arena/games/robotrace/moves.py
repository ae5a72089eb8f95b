"""All robots move in lock-step: aim, collide, take damage, advance, collect."""

from collections.abc import Mapping
from typing import Literal

from arena.games.robotrace.events import Damaged, Moved, MoveResult, PotTaken
from arena.games.robotrace.messages import Move, Orders
from arena.games.robotrace.mines import spring_mines
from arena.games.robotrace.terrain import STEPS, Field
from arena.games.robotrace.world import Robot, World

JUMP_PRICE = 5


class _Sprint:
    """One robot's way through its list of moves."""

    __slots__ = ("cancelled", "left", "result", "robot", "steps")

    def __init__(self, robot: Robot, moves: tuple[Move | None, ...]) -> None:
        self.robot = robot
        self.left = [*moves[::-1]]
        self.cancelled = False
        self.result: MoveResult = "Cancelled"
        self.steps: list[tuple[MoveResult, int, int]] = []


def move_robots(world: World, orders: Mapping[int, Orders | None]) -> None:
    sprints = []
    for robot in world.robots:
        if (given := orders.get(robot.id)) and (moves := given.moves):
            if None not in moves:
                sprints.append(_Sprint(robot, moves))
            elif world.settings.charge_invalid_actions:
                sprints.append(_Sprint(robot, moves[: moves.index(None) + 1]))
    active = sprints
    step = 0
    while active:
        _play_step(world, active, step)
        active = [sprint for sprint in active if sprint.left]
        if not active or all(_is_spent(world, sprint) for sprint in active):
            break
        step += 1
    for sprint in sprints:
        if sprint.left:
            sprint.steps += [("Cancelled", *sprint.robot.field)] * len(sprint.left)
        world.events.append(Moved(sprint.robot.id, sprint.steps))


def _is_spent(world: World, sprint: _Sprint) -> bool:
    """Its further moves can neither move it nor be paid for, however many there are."""
    broke = sprint.robot.gold <= sprint.robot.actions
    return sprint.cancelled and (broke or not world.settings.charge_cancelled_moves)


def _play_step(world: World, active: list[_Sprint], step: int) -> None:
    robots = world.robots
    targets = [robot.field for robot in robots]
    claimed = set(targets)
    contested = False  # seldom, and otherwise nobody can collide
    for sprint in active:
        if target := _aim(world, sprint):
            targets[sprint.robot.id] = target
            contested |= target in claimed
            claimed.add(target)
    crashed = _collide(robots, targets) if contested else set()

    for sprint in active:
        robot = sprint.robot
        if robot.id in crashed:
            crashed.remove(robot.id)
            sprint.result, sprint.cancelled = "CrashPlayer", True
            _crash(world, robot, step, "robot")
        elif sprint.result == "CrashWall":
            _crash(world, robot, step, "wall")
        robot.field = x, y = targets[robot.id]
        sprint.steps.append((sprint.result, x, y))
    if world.settings.damage_idle_robots:
        for idle in sorted(crashed):
            _crash(world, robots[idle], step, "robot")

    _collect_pots(world, active, step)
    if world.mines and world.settings.mine_mode != "wall":
        spring_mines(world, step)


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


def _collect_pots(world: World, active: list[_Sprint], step: int) -> None:
    taken = False
    for sprint in active:
        robot = sprint.robot
        if robot.field in world.pots:
            amount = world.pots.pop(robot.field)
            robot.gold += amount
            robot.pots += 1
            world.events.append(PotTaken(robot.id, step, robot.field, amount))
            taken = True
    if taken:
        world.renew_pots(step)
