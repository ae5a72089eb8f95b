"""Finds where a player can walk, and what it can hit."""

from collections.abc import Container, Sequence

from arena.games.skyport.model.hexes import DIRECTIONS, distance, is_enterable
from arena.games.skyport.model.messages import Direction, Droid, Hex, Laser, Mortar, WeaponName
from arena.games.skyport.model.weapons import RANGE, beam

Attack = Laser | Mortar | Droid


def paths(
    tiles: Sequence[str], start: Hex, blocked: Container[Hex] = (), limit: int | None = None
) -> dict[Hex, tuple[Direction, ...]]:
    """A shortest way to each hex within `limit` steps, nearest first. `start` is among them."""
    found: dict[Hex, tuple[Direction, ...]] = {start: ()}
    queue = [start]
    for j, k in queue:
        way = found[j, k]
        if limit is not None and len(way) >= limit:
            break
        for direction, (dj, dk) in DIRECTIONS.items():
            ahead = j + dj, k + dk
            if ahead not in found and is_enterable(tiles, ahead) and ahead not in blocked:
                found[ahead] = (*way, direction)
                queue.append(ahead)
    return found


def reach(tiles: Sequence[str], start: Hex, weapon: WeaponName, level: int) -> dict[Hex, Attack]:
    """Each hex where the weapon can deal its direct damage, and an attack that does so."""
    steps = RANGE[weapon][level]
    if not is_enterable(tiles, start):  # nobody attacks from a spawn
        return {}
    if weapon == "droid":
        return {place: Droid(way) for place, way in paths(tiles, start, limit=steps).items()}
    shots: dict[Hex, Attack]
    if weapon == "laser":
        shots = {hit: Laser(way) for way in DIRECTIONS for hit in beam(tiles, start, way, level)}
    else:
        span = range(-steps, steps + 1)
        offsets = [(dj, dk) for dj in span for dk in span if distance((0, 0), (dj, dk)) <= steps]
        shots = {(start[0] + dj, start[1] + dk): Mortar((dj, dk)) for dj, dk in offsets}
    return {place: shot for place, shot in shots.items() if is_enterable(tiles, place)}
