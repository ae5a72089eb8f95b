"""Generates random boards on which no spawn tile is better than another.

The ground is a hexagon in the middle of the board, with void around it. One slice is random, and
the others are rotated or mirrored copies of it. So the board looks the same from every spawn.
"""

from collections.abc import Iterable

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.core.text import counted
from arena.games.skyport.model.hexes import (
    ENTERABLE,
    GRASS,
    RESOURCES,
    ROCK,
    SPAWN,
    VOID,
    distance,
    neighbours,
)
from arena.games.skyport.model.messages import Hex

MAX_PLAYERS = 8

# A hexagon's symmetries give 2, 3, 4, 6 or 12 equal places. Other numbers leave some unused.
_SPAWNS = {1: 2, 2: 2, 3: 3, 4: 4, 5: 6, 6: 6, 7: 12, 8: 12}
_SIZES = {2: 13, 3: 15, 4: 17, 6: 19, 12: 25}
_LEAST_SIZES = {2: 7, 3: 9, 4: 11, 6: 11, 12: 17}  # with room for every resource
_ASSUMED_SIZE = 16  # some existing bots read that far whatever the map says
_OBSTACLE_PERCENT = 16
_RESOURCE_PERCENT = 5  # of each kind
_CENTRE = (0, 0)  # until the board is written out, hexes are offsets from its middle


def random_tiles(seats: int, size: int | None, dice: Dice) -> tuple[str, ...]:
    spawns = _SPAWNS[seats]
    side = size or max(_SIZES[spawns], _ASSUMED_SIZE)  # void fills what the ground does not
    size = size or _SIZES[spawns]
    if size < (least := _LEAST_SIZES[spawns]):
        problem = f"a size of {size} is too small for a random map for {counted(seats, 'player')}."
        raise InputError(f"{problem} Give {least} or more, or choose a map with --map.")
    radius = (size - 1) // 2
    span = range(-radius, radius + 1)
    ground = {(j, k): GRASS for j in span for k in span if distance((j, k), _CENTRE) <= radius}
    # An orbit is a hex and its rotated or mirrored copies. They always get the same tile.
    orbits = [list(orbit) for orbit in sorted({_orbit(place, spawns) for place in ground})]
    dice.shuffle(orbits)

    spawn_hexes = _spawn_orbit(orbits, spawns, radius)
    ground.update(dict.fromkeys(spawn_hexes, SPAWN))
    clear = {near for spawn in spawn_hexes for near in (spawn, *neighbours(spawn))}
    free = [orbit for orbit in orbits if orbit[0] not in clear]
    free = _scatter_resources(ground, free, spawns)
    for orbit in free[: len(orbits) * _OBSTACLE_PERCENT // 100]:
        _obstruct(ground, orbit, dice.choice((ROCK, ROCK, VOID)))
    return tuple(
        "".join(ground.get((j - radius, k - radius), VOID) for k in range(side))
        for j in range(side)
    )


def _orbit(place: Hex, spawns: int) -> tuple[Hex, ...]:
    turns = {2: 2, 3: 3, 4: 2, 6: 6, 12: 6}[spawns]
    images = set()
    j, k = place
    for sixth in range(6):
        if sixth % (6 // turns) == 0:
            images |= {(j, k), (k, j)} if spawns > turns else {(j, k)}
        j, k = j - k, j
    return tuple(sorted(images))


def _spawn_orbit(orbits: Iterable[list[Hex]], spawns: int, radius: int) -> list[Hex]:
    """Choose spawns one step from the edge, and as far from each other as possible."""
    ring = [o for o in orbits if len(o) == spawns and distance(o[0], _CENTRE) == radius - 1]
    return max(ring, key=lambda orbit: min(distance(orbit[0], other) for other in orbit[1:]))


def _scatter_resources(
    ground: dict[Hex, str], free: list[list[Hex]], spawns: int
) -> list[list[Hex]]:
    """Place equally many of each resource, so no weapon is favoured. Return the free orbits."""
    whole = [orbit for orbit in free if len(orbit) == spawns]
    each = min(max(3, len(whole) * _RESOURCE_PERCENT // 100), len(whole) // len(RESOURCES))
    for orbit, resource in zip(whole, RESOURCES * each, strict=False):
        ground.update(dict.fromkeys(orbit, resource))
    return [orbit for orbit in free if ground[orbit[0]] == GRASS]


def _obstruct(ground: dict[Hex, str], orbit: list[Hex], obstacle: str) -> None:
    """Put an obstacle on the orbit, unless that would disconnect the ground."""
    may_be_split = False
    for place in orbit:
        ground[place] = obstacle
        may_be_split |= _may_divide(ground, place)
    if may_be_split and not _is_connected(ground):
        ground.update(dict.fromkeys(orbit, GRASS))


def _may_divide(ground: dict[Hex, str], place: Hex) -> bool:
    """Return False if a search near this obstacle shows that the ground is still connected."""
    queue = [near for near in neighbours(place) if ground.get(near, VOID) in ENTERABLE]
    sought, queue = set(queue[1:]), queue[:1]
    seen = set(queue)
    for here in queue:
        if not sought:
            break
        for near in neighbours(here):
            if near not in seen and ground.get(near, VOID) in ENTERABLE:
                seen.add(near)
                sought.discard(near)
                queue.append(near)
    return bool(sought)


def _is_connected(ground: dict[Hex, str]) -> bool:
    unseen = {place for place, tile in ground.items() if tile in ENTERABLE}
    frontier = [unseen.pop()]
    while frontier:
        found = unseen.intersection(neighbours(frontier.pop()))
        unseen -= found
        frontier += found
    return not unseen
