"""What one robot is told."""

from bisect import bisect_left
from collections.abc import Iterable
from operator import itemgetter

from arena.games.robotrace.model.messages import Briefing, Observation
from arena.games.robotrace.rules.world import Robot, World

# The attributes of the course's `GameParameters`, and the settings behind them.
SETTING_OF_PARAM = {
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

_get_x = itemgetter(1)  # of a `RobotView`


def make_briefing(world: World, robot: Robot) -> Briefing:
    params = {name: getattr(world.settings, setting) for name, setting in SETTING_OF_PARAM.items()}
    params |= world.settings.extra_params
    me = robot.id, *robot.field, robot.health, robot.gold
    return Briefing(me, len(world.robots), world.width, world.height, params)


def observe(world: World, observers: Iterable[Robot]) -> dict[int, Observation]:
    """By id. Things are sorted by x, so that in a crowd each robot looks only at its columns."""
    reach, shows_gold = world.settings.visibility, world.settings.show_others_gold
    views = [
        (robot.id, robot.field[0], robot.field[1], robot.health, robot.gold if shows_gold else 0)
        for robot in world.robots
    ]
    views.sort(key=_get_x)
    xs = [*map(_get_x, views)]
    mines = sorted(world.mines)  # and the order of laying would hint at who laid them
    pots = [(x, y, amount) for (x, y), amount in world.pots.items()]
    seen = {}
    for robot in observers:
        me, (x, y) = robot.id, robot.field
        left, right = x - reach if x > reach else 0, x + reach + 1
        bottom, top = y - reach if y > reach else 0, y + reach + 1
        others, visible_mines, ground = [], [], []
        for view in views[bisect_left(xs, left) : bisect_left(xs, right)]:
            if bottom <= view[2] < top and view[0] != me:
                others.append(view)
        others.sort()
        if mines:
            for mine in mines[bisect_left(mines, (left,)) : bisect_left(mines, (right,))]:
                if bottom <= mine[1] < top:
                    visible_mines.append(mine)
        columns = slice(left, right)
        for row in world.rows[bottom:top]:
            ground.append(row[columns])
        seen[me] = Observation(
            world.round,
            (me, x, y, robot.health, robot.gold),
            others,
            left,
            bottom,
            ground,
            visible_mines,
            pots.copy(),
            world.pot_timer,
            (me, x, y, *robot.after_moves) if robot.after_moves else None,
        )
    return seen


def note_state_after_moves(world: World, _orders: object) -> None:
    if world.settings.report_after_moves:
        for robot in world.robots:
            robot.after_moves = robot.health, robot.gold
