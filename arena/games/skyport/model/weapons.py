"""What the weapons cost and do, and where their shots go. Levels count from 1."""

from collections.abc import Sequence

from arena.games.skyport.model.hexes import ROCK, is_enterable, step, tile_at
from arena.games.skyport.model.messages import Direction, Hex, WeaponName

RANGE: dict[WeaponName, dict[int, int]] = {
    "laser": {1: 5, 2: 6, 3: 7},
    "mortar": {1: 2, 2: 3, 3: 4},
    "droid": {1: 3, 2: 4, 3: 5},
}
DAMAGE: dict[WeaponName, dict[int, int]] = {
    "laser": {1: 16, 2: 18, 3: 22},
    "mortar": {1: 20, 2: 20, 3: 25},
    "droid": {1: 22, 2: 24, 3: 26},
}
SPLASH: dict[WeaponName, int] = {"laser": 0, "mortar": 18, "droid": 10}  # at every level
RESOURCE: dict[WeaponName, str] = {"laser": "R", "mortar": "E", "droid": "C"}
PRICE = {1: 4, 2: 5}  # of the upgrade from this level
MAX_LEVEL = 3


def with_bonus(damage: int, unused_slots: int) -> int:
    """Add 20% for each unused slot after the attack, and round to the nearest point."""
    return (damage * (5 + unused_slots) + 2) // 5


def beam(tiles: Sequence[str], start: Hex, direction: Direction, level: int) -> list[Hex]:
    """The hexes that a laser enters."""
    path = []
    for _ in range(RANGE["laser"][level]):
        start = step(start, direction)
        if tile_at(tiles, start) in (None, ROCK):
            break
        path.append(start)
    return path


def landing(tiles: Sequence[str], start: Hex, offset: Hex) -> Hex:
    """Return where a shell lands. It explodes only if that hex can be entered."""
    last = len(tiles) - 1
    return min(max(start[0] + offset[0], 0), last), min(max(start[1] + offset[1], 0), last)


def droid_path(
    tiles: Sequence[str], start: Hex, sequence: Sequence[Direction], level: int
) -> list[Hex]:
    """The hexes that a droid enters. It explodes on the last, or on `start` if there is none."""
    path = []
    for direction in sequence[: RANGE["droid"][level]]:
        start = step(start, direction)
        if not is_enterable(tiles, start):
            break
        path.append(start)
    return path
