"""The geometry of the board, and what its tiles are. A board is `tiles[j][k]`, and is square."""

from collections.abc import Sequence

from arena.games.skyport.model.messages import Direction, Hex

GRASS, SPAWN, VOID, ROCK = "G", "S", "V", "O"
RESOURCES = "REC"  # rubidium, explodium, scrap
ENTERABLE = GRASS + RESOURCES
UNITS = 2  # on a resource tile that nobody has mined

# Clockwise.
DIRECTIONS: dict[Direction, Hex] = {
    "up": (-1, -1),
    "right-up": (-1, 0),
    "right-down": (0, 1),
    "down": (1, 1),
    "left-down": (1, 0),
    "left-up": (0, -1),
}


def distance(one: Hex, other: Hex) -> int:
    dj, dk = one[0] - other[0], one[1] - other[1]
    return max(abs(dj), abs(dk), abs(dj - dk))


def step(start: Hex, direction: Direction) -> Hex:
    dj, dk = DIRECTIONS[direction]
    return start[0] + dj, start[1] + dk


def neighbours(centre: Hex) -> list[Hex]:
    """Return all six neighbours in the order of `DIRECTIONS`, even those off the board."""
    j, k = centre
    return [(j + dj, k + dk) for dj, dk in DIRECTIONS.values()]


def tile_at(tiles: Sequence[str], place: Hex) -> str | None:
    """Return the tile's letter, or None if the hex is off the board."""
    j, k = place
    return tiles[j][k] if 0 <= j < len(tiles) and 0 <= k < len(tiles) else None


def is_enterable(tiles: Sequence[str], place: Hex) -> bool:
    """Return whether a player or a droid can enter the tile. Other players are ignored."""
    j, k = place
    return 0 <= j < len(tiles) and 0 <= k < len(tiles) and tiles[j][k] in ENTERABLE


def find(tiles: Sequence[str], letters: str) -> list[Hex]:
    return [(j, k) for j, row in enumerate(tiles) for k, tile in enumerate(row) if tile in letters]
