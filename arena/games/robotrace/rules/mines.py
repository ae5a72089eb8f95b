"""The rules for laying mines, and for a robot that drives onto a mine."""

from collections.abc import Mapping

from arena.games.robotrace.model.events import Damaged, MineLaid, MineSprung, Scrambled
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.terrain import EMPTY, Field, distance, reachable
from arena.games.robotrace.rules.world import Robot, World

_SCRAMBLE_RADIUS = 3
_SCRAMBLE_TRIES = 10


def lay_mines(world: World, orders: Mapping[int, Orders | None]) -> None:
    for robot in world.robots:
        if (given := orders.get(robot.id)) and given.mines:
            _lay(world, robot, given.mines)


def _lay(world: World, robot: Robot, fields: tuple[Field | None, ...]) -> None:
    all_valid = all(field and world.on_board(field) for field in fields)
    if not (all_valid or world.settings.charge_invalid_actions):
        return
    for field in fields:
        if field is None:
            world.pay(robot)
            return
        if not all(world.pay(robot) for _ in range(distance(robot.field, field))):
            return
        if world.is_free(field):
            world.mines[field] = world.round + world.settings.mine_expiry_time
            world.events.append(MineLaid(robot.id, field))


def trigger_mines(world: World, step: int) -> None:
    """Set off each mine that is under a robot. This happens only if mines do not act as walls."""
    triggered = [(robot, robot.field) for robot in world.robots if robot.field in world.mines]
    for robot, field in triggered:
        del world.mines[field]
        world.events.append(MineSprung(robot.id, step, field))
    for robot, field in triggered:
        if world.settings.mine_mode == "scramble":
            _scramble(world, robot, field, step)
        else:
            damage = world.settings.health_per_wall_crash
            robot.health = max(0, robot.health - damage)
            world.events.append(Damaged(robot.id, step, "mine", damage))


def _scramble(world: World, robot: Robot, centre: Field, step: int) -> None:
    """Shuffle the fields around `centre` with their contents, so that a pot stays reachable."""
    columns, lines = (
        range(max(0, middle - _SCRAMBLE_RADIUS), min(size, middle + _SCRAMBLE_RADIUS + 1))
        for middle, size in zip(centre, (world.width, world.height), strict=True)
    )
    fields = [(x, y) for y in lines for x in columns if (x, y) not in world.mines]
    for _ in range(_SCRAMBLE_TRIES):
        places = fields.copy()
        world.dice.shuffle(places)
        moved = dict(zip(fields, places, strict=True))
        ground = {place: world.rows[y][x] for (x, y), place in moved.items()}
        patch = ["".join(ground.get((x, y), EMPTY) for x in columns) for y in lines]
        rows = list(world.rows)
        for y, piece in zip(lines, patch, strict=True):
            rows[y] = rows[y][: columns.start] + piece + rows[y][columns.stop :]
        pots = {moved.get(field, field): amount for field, amount in world.pots.items()}
        start = moved.get(robot.field, robot.field)
        if not pots or any(field in pots for field in reachable(rows, start)):
            world.rows, world.pots = tuple(rows), pots
            for other in world.robots:
                other.field = moved.get(other.field, other.field)
            robots = [other.field for other in world.robots]
            world.events.append(Scrambled(step, columns[0], lines[0], patch, robots, list(pots)))
            return
