"""Builds each robot's requests, which hold only what that robot may know."""

from bisect import bisect_left
from collections.abc import Iterable
from operator import itemgetter

from arena.games.robotrace.model.messages import Briefing, Observation
from arena.games.robotrace.rules.world import Robot, World

# The attributes of APBC's `GameParameters`, and the setting that gives each its value.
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

_get_x = itemgetter(1)  # the x of a `RobotView`


def make_briefing(world: World, robot: Robot) -> Briefing:
    params = {name: getattr(world.settings, setting) for name, setting in SETTING_OF_PARAM.items()}
    params |= world.settings.extra_params
    me = robot.id, *robot.field, robot.health, robot.gold
    return Briefing(me, len(world.robots), world.width, world.height, params)


def observe(world: World, observers: Iterable[Robot]) -> dict[int, Observation]:
    """Return observations by robot id. Sorting by x lets each robot search only nearby columns."""
    reach, shows_gold = world.settings.visibility, world.settings.show_others_gold
    views = [
        (robot.id, robot.field[0], robot.field[1], robot.health, robot.gold if shows_gold else 0)
        for robot in world.robots
    ]
    views.sort(key=_get_x)
    xs = [*map(_get_x, views)]
    mines = sorted(world.mines)  # sorting also hides the order, which would show who laid them
    pots = [(x, y, amount) for (x, y), amount in world.pots.items()]
    seen = {}
    for robot in observers:
        me, (x, y) = robot.id, robot.field
        left, right = max(x - reach, 0), x + reach + 1
        bottom, top = max(y - reach, 0), y + reach + 1
        others, visible_mines = [], []
        for view in views[bisect_left(xs, left) : bisect_left(xs, right)]:
            if bottom <= view[2] < top and view[0] != me:
                others.append(view)
        others.sort()
        if mines:
            for mine in mines[bisect_left(mines, (left,)) : bisect_left(mines, (right,))]:
                if bottom <= mine[1] < top:
                    visible_mines.append(mine)
        ground = [row[left:right] for row in world.rows[bottom:top]]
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
