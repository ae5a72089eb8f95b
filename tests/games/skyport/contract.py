"""What the contract suite must know of Skyport."""

from arena.games.skyport.model.hexes import DIRECTIONS, RESOURCES, find
from arena.games.skyport.model.messages import (
    Briefing,
    Droid,
    Laser,
    Loadout,
    MalformedAction,
    Mine,
    Mortar,
    Move,
    Upgrade,
)
from arena.games.skyport.model.weapons import RANGE

SEATS = 4
SETTINGS = {"rounds": 10}

DIRECTION_NAMES, WEAPONS = list(DIRECTIONS), list(RANGE)


def random_action(chance):
    return chance.choice(
        [
            *[Move(chance.choice(DIRECTION_NAMES))] * 3,
            *[Mine()] * 2,
            Upgrade(chance.choice(WEAPONS)),
            Laser(chance.choice(DIRECTION_NAMES)),
            Mortar((chance.randint(-3, 3), chance.randint(-3, 3))),
            Droid(tuple(chance.choices(DIRECTION_NAMES, k=chance.randrange(7)))),
            MalformedAction("Nonsense."),
        ]
    )


def random_answer(request, chance):
    if chance.random() < 0.05:
        return None
    if isinstance(request, Briefing):
        return Loadout(*chance.choices(WEAPONS, k=2))
    return tuple(random_action(chance) for _ in range(chance.choice([0, 1, 2, 3, 3, 3])))


def change_hidden(state, seat, chance):
    world = state.world
    world.mined = {place: 1 for place in find(world.tiles, RESOURCES) if chance.random() < 0.5}
    others = [fighter for fighter in world.fighters if fighter.seat != seat]
    spawns = [fighter.spawn for fighter in others]
    chance.shuffle(spawns)
    for fighter, spawn in zip(others, spawns, strict=True):
        fighter.spawn = spawn
        fighter.resources = {resource: chance.randrange(9) for resource in RESOURCES}
