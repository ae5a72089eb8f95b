"""What one robot is told."""

from collections import defaultdict
from collections.abc import Collection

from arena.games.robotrace.messages import Briefing, Observation
from arena.games.robotrace.terrain import Field
from arena.games.robotrace.world import Robot, World

# The attributes of the course's `GameParameters`, and the settings behind them.
PARAMS = {
    "maxNumGoldPots": "max_num_gold_pots",
    "initialGoldPotAmount": "initial_gold_pot_amount",
    "initialGoldPerPlayer": "initial_gold_per_player",
    "goldPerRound": "gold_per_round",
    "goldPotTimeOut": "gold_pot_time_out",
    "goldDecrease": "gold_decrease",
    "goldDecreaseTime": "shrink_time",
    "healthPerRound": "health_per_round",
    "minMoveHealth": "min_move_health",
    "maxHealth": "max_health",
    "visibility": "visibility",
    "healthPerWallCrash": "health_per_wall_crash",
    "healthPerPlayerCrash": "health_per_player_crash",
    "healthPerPlayerCrashRandom": "health_per_player_crash_random",
    "moveTimeout": "timeout",
    "mineExpiryTime": "mine_expiry_time",
    "rounds": "rounds",
    "jumps_ok": "allow_jumps",
    "mineMode": "mine_mode",
}

_CROWD = 24  # robots from which it pays to sort them by place before they look around


def brief(world: World, robot: Robot) -> Briefing:
    params = {name: getattr(world.settings, setting) for name, setting in PARAMS.items()}
    params |= world.settings.extra_params
    me = robot.id, *robot.field, robot.health, robot.gold
    return Briefing(me, len(world.robots), world.width, world.height, params)


def observe(world: World, robot: Robot) -> Observation:
    return _observe(world, robot, world.robots, world.mines)


def observe_all(world: World) -> dict[int, Observation]:
    """In a crowd, each robot looks only at what is near it, so the cost stays linear."""
    robots = world.robots
    if len(robots) < _CROWD:
        return {robot.id: _observe(world, robot, robots, world.mines) for robot in robots}
    reach = world.settings.visibility
    side = 2 * reach + 1

    def squares(field: Field) -> set[Field]:
        """The board is cut into squares, and a field can be seen from at most four."""
        left, right = (field[0] - reach) // side, (field[0] + reach) // side
        bottom, top = (field[1] - reach) // side, (field[1] + reach) // side
        return {(left, bottom), (left, top), (right, bottom), (right, top)}

    near: defaultdict[Field, list[Robot]] = defaultdict(list)
    mines: defaultdict[Field, list[Field]] = defaultdict(list)
    for robot in robots:
        for square in squares(robot.field):
            near[square].append(robot)
    for mine in world.mines:
        for square in squares(mine):
            mines[square].append(mine)
    seen = {}
    for robot in robots:
        square = robot.field[0] // side, robot.field[1] // side
        seen[robot.id] = _observe(world, robot, near[square], mines[square])
    return seen


def _observe(
    world: World, robot: Robot, robots: list[Robot], mines: Collection[Field]
) -> Observation:
    settings = world.settings
    (x, y), reach = robot.field, settings.visibility
    left, right = x - reach if x > reach else 0, x + reach + 1
    bottom, top = y - reach if y > reach else 0, y + reach + 1
    others = []
    for other in robots:
        ox, oy = other.field
        if left <= ox < right and bottom <= oy < top and other is not robot:
            gold = other.gold if settings.show_others_gold else 0
            others.append((other.id, ox, oy, other.health, gold))
    mined = []
    if mines:
        # Sorted, since the order of laying would hint at who laid them.
        mined = sorted([m for m in mines if left <= m[0] < right and bottom <= m[1] < top])
    columns = slice(left, right)
    return Observation(
        world.round,
        (robot.id, x, y, robot.health, robot.gold),
        others,
        left,
        bottom,
        [row[columns] for row in world.rows[bottom:top]],
        mined,
        [(px, py, amount) for (px, py), amount in world.pots.items()],
        world.pot_timer,
        (robot.id, x, y, *robot.after_moves) if robot.after_moves else None,
    )


def note_state_after_moves(world: World, _orders: object) -> None:
    if world.settings.report_after_moves:
        for robot in world.robots:
            robot.after_moves = robot.health, robot.gold
