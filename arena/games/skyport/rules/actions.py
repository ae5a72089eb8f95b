"""One action of the mover. An invalid one raises `InvalidActionError` and changes nothing."""

from arena.games.skyport.model import weapons
from arena.games.skyport.model.events import Acted, Died, Hit, Mined, Refused, Upgraded
from arena.games.skyport.model.hexes import (
    ENTERABLE,
    GRASS,
    RESOURCES,
    ROCK,
    SPAWN,
    UNITS,
    VOID,
    distance,
    is_enterable,
    step,
    tile_at,
)
from arena.games.skyport.model.messages import (
    SLOTS,
    Action,
    Droid,
    Hex,
    Laser,
    MalformedAction,
    Mine,
    Mortar,
    Move,
    Upgrade,
    WeaponName,
)
from arena.games.skyport.rules.world import Fighter, World

KILL_BONUS = 20
DEATH_PENALTY = 40

_OBSTACLES = {None: "off the board", SPAWN: "a spawn tile", VOID: "void", ROCK: "rock"}


class InvalidActionError(Exception):
    """Its text is for the author of the bot."""


def perform(world: World, action: Action, slot: int) -> None:
    mover = world.fighters[0]
    match action:
        case Move():
            _move(world, mover, action, slot)
        case Mine():
            _mine(world, mover, action, slot)
        case Upgrade():
            _upgrade(world, mover, action, slot)
        case Laser():
            _fire_laser(world, mover, action, slot)
        case Mortar():
            _fire_mortar(world, mover, action, slot)
        case Droid():
            _launch_droid(world, mover, action, slot)
        case MalformedAction():
            raise InvalidActionError(action.reason)


def _move(world: World, mover: Fighter, action: Move, slot: int) -> None:
    target = step(mover.position, action.direction)
    tile = tile_at(world.tiles, target)
    if tile is None or tile not in ENTERABLE:
        raise InvalidActionError(f"Cannot move {action.direction}: {target} is {_OBSTACLES[tile]}.")
    for other in world.fighters:
        if other.position == target:
            raise InvalidActionError(f"Cannot move {action.direction}: a player is on {target}.")
    world.events.append(Acted(mover.seat, action, mover.position, target, slot=slot))
    mover.position = target


def _mine(world: World, mover: Fighter, action: Mine, slot: int) -> None:
    j, k = here = mover.position
    row = world.tiles[j]
    if (resource := row[k]) not in RESOURCES:
        raise InvalidActionError(f"Cannot mine: {here} is a tile {resource}, not R, E or C.")
    left = world.mined.get(here, UNITS) - 1
    world.mined = {**world.mined, here: left}
    if not left:
        world.tiles = (*world.tiles[:j], row[:k] + GRASS + row[k + 1 :], *world.tiles[j + 1 :])
    mover.resources = {**mover.resources, resource: mover.resources[resource] + 1}
    world.events.append(Acted(mover.seat, action, here, here, slot=slot))
    world.events.append(Mined(mover.seat, here, resource, left))


def _upgrade(world: World, mover: Fighter, action: Upgrade, slot: int) -> None:
    weapon = action.weapon
    cannot = f"Cannot upgrade the {weapon}"
    if not (level := mover.weapons.get(weapon)):
        raise InvalidActionError(f"{cannot}: it is not in your loadout.")
    if level == weapons.MAX_LEVEL:
        raise InvalidActionError(f"{cannot}: level {level} is the highest.")
    resource, price = weapons.RESOURCE[weapon], weapons.PRICE[level]
    if (held := mover.resources[resource]) < price:
        raise InvalidActionError(f"{cannot}: that costs {price} {resource}, and you have {held}.")
    mover.resources = {**mover.resources, resource: held - price}
    mover.weapons = {**mover.weapons, weapon: level + 1}
    world.events.append(Acted(mover.seat, action, mover.position, mover.position, slot=slot))
    world.events.append(Upgraded(mover.seat, weapon, level + 1))


def _fire_laser(world: World, mover: Fighter, action: Laser, slot: int) -> None:
    level, start = _check_can_fire(world, mover, "laser"), mover.position
    path = weapons.beam(world.tiles, start, action.direction, level)
    world.events.append(Acted(mover.seat, action, start, path[-1] if path else start, slot=slot))
    damage = weapons.with_bonus(weapons.DAMAGE["laser"][level], SLOTS - slot)
    for victim in world.fighters:
        if victim.position in path:
            _hurt(world, victim, damage)


def _fire_mortar(world: World, mover: Fighter, action: Mortar, slot: int) -> None:
    level = _check_can_fire(world, mover, "mortar")
    length, reach = distance((0, 0), action.offset), weapons.RANGE["mortar"][level]
    if length > reach:
        problem = f"the offset {action.offset} is {length} hexes long, and its range is {reach}"
        raise InvalidActionError(f"Cannot use the mortar: {problem}.")
    target = weapons.landing(world.tiles, mover.position, action.offset)
    is_dud = not is_enterable(world.tiles, target)
    world.events.append(Acted(mover.seat, action, mover.position, target, is_dud, slot))
    if not is_dud:
        _explode(world, target, "mortar", level, slot)


def _launch_droid(world: World, mover: Fighter, action: Droid, slot: int) -> None:
    level, start = _check_can_fire(world, mover, "droid"), mover.position
    if len(action.sequence) > (reach := weapons.RANGE["droid"][level]):
        warning = f"The droid's sequence is cut to its range of {reach} steps."
        world.events.append(Refused(mover.seat, warning))
    path = weapons.droid_path(world.tiles, start, action.sequence, level)
    walked, stop = Droid(action.sequence[: len(path)]), path[-1] if path else start
    world.events.append(Acted(mover.seat, walked, start, stop, slot=slot))
    _explode(world, stop, "droid", level, slot)


def _check_can_fire(world: World, mover: Fighter, weapon: WeaponName) -> int:
    """Check that the weapon may fire, and return its level."""
    if not (level := mover.weapons.get(weapon)):
        raise InvalidActionError(f"Cannot use the {weapon}: it is not in your loadout.")
    if tile_at(world.tiles, mover.position) == SPAWN:
        raise InvalidActionError(f"Cannot use the {weapon} from a spawn tile. Move off it first.")
    return level


def _explode(world: World, centre: Hex, weapon: WeaponName, level: int, slot: int) -> None:
    for victim in world.fighters:
        if (steps := distance(victim.position, centre)) <= 1:
            damage = weapons.SPLASH[weapon] if steps else weapons.DAMAGE[weapon][level]
            _hurt(world, victim, weapons.with_bonus(damage, SLOTS - slot))


def _hurt(world: World, victim: Fighter, damage: int) -> None:
    if not victim.health or tile_at(world.tiles, victim.position) == SPAWN:
        return
    mover = world.fighters[0]
    victim.health = max(0, victim.health - damage)
    world.events.append(Hit(victim.seat, mover.seat, damage, victim.health))
    if victim is not mover:
        mover.score += damage
    if victim.health:
        return
    victim.score -= DEATH_PENALTY
    victim.deaths += 1
    victim.must_skip = True
    world.events.append(Died(victim.seat, mover.seat))
    if victim is not mover:
        mover.score += KILL_BONUS
        mover.kills += 1
