"""The stages at the start of a round, before the bots receive their observations."""

from arena.games.robotrace.rules.world import World


def expire_mines(world: World) -> None:
    if world.mines:
        world.mines = {
            field: expiry for field, expiry in world.mines.items() if expiry > world.round
        }


def age_pots(world: World) -> None:
    world.pot_timer -= 1
    if world.pot_timer <= 0:
        world.renew_pots(None)
    elif world.pots_due:
        world.place_due_pots(None)


def pay_and_heal(world: World) -> None:
    settings = world.settings
    for robot in world.robots:
        robot.gold += settings.gold_per_round
        robot.health = min(robot.health + settings.health_per_round, settings.max_health)
        robot.actions = 0
