"""Every whole turn that the mover can play, less those that end as a shorter one does."""

from collections.abc import Iterator
from typing import NamedTuple

from arena.games.skyport.bot import (
    DIRECTIONS,
    PRICE,
    RESOURCE,
    Action,
    Hex,
    Mine,
    Move,
    Situation,
    Upgrade,
    WeaponName,
    is_enterable,
    tile_at,
)

Arms = tuple[tuple[WeaponName, int], ...]  # weapons and their levels

_MOVES = [(Move(direction), offset) for direction, offset in DIRECTIONS.items()]


class Errand(NamedTuple):
    """A turn's walking, mining and upgrading. If a slot is spare, an attack may follow."""

    actions: tuple[Action, ...]
    place: Hex
    arms: Arms
    dug: tuple[Hex, ...]  # a hex for each unit


def errands(situation: Situation, left: dict[Hex, int]) -> list[Errand]:
    """Shortest first. `left` has the units on each tile that is worth mining."""
    me = situation.me
    found = [Errand((), me.position, tuple(me.weapons.items()), ())]
    seen = {found[0][1:]}
    taken = {player.position for player in situation.players}
    for errand in found:
        if len(errand.actions) < situation.slots:
            for action, end in _chores(situation, errand, left, taken):
                if end not in seen:
                    seen.add(end)
                    found.append(Errand((*errand.actions, action), *end))
    return found


def _chores(
    situation: Situation, errand: Errand, left: dict[Hex, int], taken: set[Hex]
) -> Iterator[tuple[Action, tuple[Hex, Arms, tuple[Hex, ...]]]]:
    _, place, arms, dug = errand
    tiles = situation.tiles
    if dug.count(place) < left.get(place, 0):
        yield Mine(), (place, arms, (*dug, place))
    for weapon, level in arms:
        resource = RESOURCE[weapon]
        held = situation.resources[resource] + sum(tile_at(tiles, at) == resource for at in dug)
        if level == situation.me.weapons[weapon] and level in PRICE and held >= PRICE[level]:
            better = tuple((name, old + (name == weapon)) for name, old in arms)
            yield Upgrade(weapon), (place, better, dug)
    for move, (dj, dk) in _MOVES:
        ahead = place[0] + dj, place[1] + dk
        if ahead not in taken and is_enterable(tiles, ahead):
            yield move, (ahead, arms, dug)
