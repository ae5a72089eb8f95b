"""What one robot is told."""

from arena.games.robotrace.messages import Briefing, Observation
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


def brief(world: World, robot: Robot) -> Briefing:
    params = {name: getattr(world.settings, setting) for name, setting in PARAMS.items()}
    params |= world.settings.extra_params
    me = robot.id, *robot.field, robot.health, robot.gold
    return Briefing(me, len(world.robots), world.width, world.height, params)


def observe(world: World, robot: Robot) -> Observation:
    settings = world.settings
    (x, y), reach = robot.field, settings.visibility
    left, right = max(0, x - reach), x + reach + 1
    bottom, top = max(0, y - reach), y + reach + 1
    others = []
    for other in world.robots:
        ox, oy = other.field
        if left <= ox < right and bottom <= oy < top and other is not robot:
            gold = other.gold if settings.show_others_gold else 0
            others.append((other.id, ox, oy, other.health, gold))
    # Sorted, since the order of laying would hint at who laid them.
    mines = sorted([m for m in world.mines if left <= m[0] < right and bottom <= m[1] < top])
    return Observation(
        world.round,
        (robot.id, x, y, robot.health, robot.gold),
        others,
        left,
        bottom,
        [row[left:right] for row in world.rows[bottom:top]],
        mines,
        [(px, py, amount) for (px, py), amount in world.pots.items()],
        world.pot_timer,
        (robot.id, x, y, *robot.after_moves) if robot.after_moves else None,
    )


def note_state_after_moves(world: World, _orders: object) -> None:
    if world.settings.report_after_moves:
        for robot in world.robots:
            robot.after_moves = robot.health, robot.gold
