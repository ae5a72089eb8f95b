"""The shapes of tiles, players and shots. Hexes have flat tops, and (0, 0) is the top corner."""

import functools
import itertools
from collections.abc import Sequence

from arena.core.drawing.shapes import (
    Circle,
    Colour,
    Line,
    Piece,
    Point,
    Polygon,
    Rect,
    Shape,
    Text,
    burst,
    seat_colour,
    token,
)
from arena.games.skyport.model.hexes import (
    ENTERABLE,
    GRASS,
    ROCK,
    SPAWN,
    VOID,
    find,
    neighbours,
    step,
    tile_at,
)
from arena.games.skyport.model.messages import Direction, Hex
from arena.games.skyport.rules.world import MAX_HEALTH

RESOURCE_COLOURS = {"R": "red", "E": "orange", "C": "blue"}

_STEP_X, _STEP_Y = 0.9, 0.52  # from a hex to its lower right neighbour
_MARGIN = 1.1  # from the middle of an outermost hex, with room for a label
_HEX = (0.6, 0), (0.3, 0.52), (-0.3, 0.52), (-0.6, 0), (-0.3, -0.52), (0.3, -0.52)
_DIAMOND = (0, -0.36), (0.32, 0), (0, 0.36), (-0.32, 0)
_TRIANGLE = (0, -0.42), (0.36, 0.22), (-0.36, 0.22)
_ROCK_OUTLINE = (-0.38, 0.26), (-0.2, -0.16), (-0.06, -0.04), (0.1, -0.32), (0.38, 0.26)


def _hex(fill: Colour) -> Polygon:
    return Polygon(_HEX, fill, outline="paper", thickness=0.04)


def _resource_tile(letter: str, symbol: Shape, ink: Colour) -> tuple[Shape, ...]:
    return _hex("grass"), symbol, Text(0, 0, letter, 0.32, ink)


TILES: dict[str, tuple[Shape, ...]] = {
    GRASS: (_hex("grass"),),
    VOID: (Polygon(_HEX, None, outline="line", thickness=0.02),),
    ROCK: (_hex("wall"), Polygon(_ROCK_OUTLINE, "steel")),
    SPAWN: (_hex("line"), Circle(0, 0, 0.34, None, outline="muted")),
    "R": _resource_tile("R", Polygon(_DIAMOND, RESOURCE_COLOURS["R"]), "white"),
    "E": _resource_tile("E", Polygon(_TRIANGLE, RESOURCE_COLOURS["E"]), "black"),
    "C": _resource_tile(
        "C", Rect(-0.24, -0.24, 0.48, 0.48, RESOURCE_COLOURS["C"], corner=0.06), "white"
    ),
}
HALF_MINED: tuple[Shape, ...] = (
    Polygon(((0, -0.4), (0.36, -0.3), (0.36, 0.3), (0, 0.4)), "grass", 0.75),
)


def spawn_marker(seat: int) -> tuple[Shape, ...]:
    ring = Circle(0, 0, 0.34, None, outline=seat_colour(seat), thickness=0.1)
    return ring, Text(0, 0, str(seat + 1), 0.34, "muted")


@functools.lru_cache(maxsize=1024)
def fighter(seat: int, health: int) -> tuple[Shape, ...]:
    if not health:
        cross = [Line(((-0.3, y), (0.3, -y)), "red", 0.08) for y in (-0.3, 0.3)]
        return *cross, *token(seat, 0.22)
    length = round(0.72 * health / MAX_HEALTH, 2)
    bar = Rect(-0.36, 0.39, length, 0.09, "green" if 3 * health > MAX_HEALTH else "red")
    return *token(seat, 0.43), Rect(-0.39, 0.36, 0.78, 0.15, "black", corner=0.04), bar


def visible_ranges(tiles: Sequence[str]) -> tuple[range, range]:
    """The columns (k - j) and rows (j + k) with land. Many maps fill their corners with void."""
    land = find(tiles, ENTERABLE + ROCK + SPAWN)
    columns, rows = [k - j for j, k in land], [j + k for j, k in land]
    return range(min(columns), max(columns) + 1), range(min(rows), max(rows) + 1)


class BoardShapes:
    def __init__(self, tiles: Sequence[str]) -> None:
        self._tiles = tiles
        columns, rows = visible_ranges(tiles)
        self._left, self._top = columns.start, rows.start
        width, height = (len(columns) - 1) * _STEP_X, (len(rows) - 1) * _STEP_Y
        self.size = round(width + 2 * _MARGIN, 2), round(height + 2 * _MARGIN, 2)
        self.ground: tuple[Shape, ...] = tuple(
            self.put((j, k), TILES[tile])
            for j, row in enumerate(tiles)
            for k, tile in enumerate(row)
            if k - j in columns and j + k in rows
        )

    def centre_of(self, place: Hex) -> Point:
        j, k = place
        x, y = (k - j - self._left) * _STEP_X, (j + k - self._top) * _STEP_Y
        return round(_MARGIN + x, 2), round(_MARGIN + y, 2)

    def put(self, place: Hex, shapes: tuple[Shape, ...], name: str = "") -> Piece:
        return Piece(*self.centre_of(place), shapes, name)

    def label(self, place: Hex, text: str, colour: Colour) -> Text:
        x, y = self.centre_of(place)
        return Text(x, round(y - 0.65, 2), text, 0.5, colour, "paper")

    def highlight(self, place: Hex, seat: int) -> Shape:
        return Circle(*self.centre_of(place), 0.66, seat_colour(seat), 0.4)

    def move_trail(self, start: Hex, stop: Hex, seat: int) -> list[Shape]:
        return [Line((self.centre_of(start), self.centre_of(stop)), seat_colour(seat), 0.2, 0.6)]

    def beam(self, start: Hex, stop: Hex) -> list[Shape]:
        ends = self.centre_of(start), self.centre_of(stop)
        return [Line(ends, "red", 0.42, 0.3), Line(ends, "red", 0.18), Line(ends, "white", 0.06)]

    def shell(self, start: Hex, stop: Hex, seat: int) -> list[Shape]:
        """Draw a shell's flight as a dotted arc."""
        (x0, y0), (x1, y1) = self.centre_of(start), self.centre_of(stop)
        dots: list[Shape] = []
        for part in (n / 12 for n in range(1, 12)):
            x, y = x0 + (x1 - x0) * part, y0 + (y1 - y0) * part - 3.2 * part * (1 - part)
            dots.append(Circle(round(x, 2), round(y, 2), 0.08, seat_colour(seat), 1, "ink", 0.02))
        return dots

    def droid_trail(self, start: Hex, sequence: Sequence[Direction]) -> list[Shape]:
        """Draw a droid's path."""
        path = tuple(map(self.centre_of, itertools.accumulate(sequence, step, initial=start)))
        stops = [Circle(x, y, 0.14, "purple", outline="white") for x, y in path[1:]]
        return [Line(path, "purple", 0.12), *stops] if stops else []

    def blast(self, centre: Hex) -> list[Shape]:
        reached = [p for p in (centre, *neighbours(centre)) if tile_at(self._tiles, p)]
        glow = [self.put(place, (Polygon(_HEX, "orange", 0.45),)) for place in reached]
        return [*glow, self.put(centre, burst(0.85, "red") + burst(0.55, "gold", "white"))]

    def dud(self, place: Hex) -> list[Shape]:
        return [self.put(place, burst(0.35, "muted")), self.label(place, "dud", "muted")]
