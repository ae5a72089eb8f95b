"""What one robot is told."""

from arena.games.robotrace.messages import Briefing, Observation
from arena.games.robotrace.world import Robot, World


def brief(world: World, robot: Robot) -> Briefing:
    settings = world.settings
    params = {
        "maxNumGoldPots": settings.max_num_gold_pots,
        "initialGoldPotAmount": settings.initial_gold_pot_amount,
        "initialGoldPerPlayer": settings.initial_gold_per_player,
        "goldPerRound": settings.gold_per_round,
        "goldPotTimeOut": settings.gold_pot_time_out,
        "goldDecrease": settings.gold_decrease,
        "goldDecreaseTime": settings.shrink_time,
        "healthPerRound": settings.health_per_round,
        "minMoveHealth": settings.min_move_health,
        "maxHealth": settings.max_health,
        "visibility": settings.visibility,
        "healthPerWallCrash": settings.health_per_wall_crash,
        "healthPerPlayerCrash": settings.health_per_player_crash,
        "healthPerPlayerCrashRandom": settings.health_per_player_crash_random,
        "moveTimeout": settings.timeout,
        "mineExpiryTime": settings.mine_expiry_time,
        "rounds": settings.rounds,
        "jumps_ok": settings.allow_jumps,
        "mineMode": settings.mine_mode,
    }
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
