"""The board as shapes. An element with a direction is drawn facing north, and then rotated."""

import math
from collections.abc import Iterator

from arena.core.drawing.shapes import Circle, Colour, Line, Piece, Point, Polygon, Rect, Shape, Text
from arena.games.roborally.model.board import (
    DIRECTIONS,
    OPPOSITE,
    Belt,
    Board,
    ElementGroup,
    Field,
    FieldLayout,
)
from arena.games.roborally.model.messages import Direction

MARGIN = 0.5  # room for the coordinates, and for robots that fall off


def centre(position: Point) -> Point:
    return position[0] + 0.5 + MARGIN, position[1] + 0.5 + MARGIN


def angle(direction: Direction) -> int:
    return 90 * DIRECTIONS.index(direction)


def polar(radius: float, degrees: float) -> Point:
    """A point at an angle that is measured clockwise from the north."""
    radians = math.radians(degrees)
    return round(radius * math.sin(radians), 3), round(-radius * math.cos(radians), 3)


def draw_floor(board: Board) -> tuple[Shape, ...]:
    """Draw in layers, so that no field covers what its neighbour has on their shared border."""
    floor: list[Shape] = [Rect(MARGIN, MARGIN, board.width, board.height, "floor", outline="line")]
    floor += [Text(x + 0.5 + MARGIN, 0.2, str(x), 0.24, "muted") for x in range(board.width)]
    floor += [Text(0.2, y + 0.5 + MARGIN, str(y), 0.24, "muted") for y in range(board.height)]
    beams: list[Shape] = []
    borders: list[Shape] = []
    for (x, y), field in board.fields.items():
        layout, middle = board.layouts[y][x], centre((x, y))
        if shapes := tuple(_field(field, layout)):
            floor.append(Piece(*middle, shapes))
        for side, border in zip(DIRECTIONS, layout[1:], strict=True):
            if offsets := _laser_offsets(border):
                reach = len(list(field.ahead(OPPOSITE[side]))) + 0.5
                rays = tuple(Line(((at, -0.3), (at, reach)), "red", 0.03) for at in offsets)
                beams.append(Piece(*middle, rays, turn=angle(side)))
            if border:
                borders.append(Piece(*middle, tuple(_border(border, side)), turn=angle(side)))
    flags = [Piece(*centre(at), tuple(_flag(n))) for n, at in enumerate(board.checkpoints, 1)]
    return (*floor, *beams, *borders, *flags)


def _field(field: Field, layout: FieldLayout) -> Iterator[Shape]:
    codes = dict(layout[0])
    if sum(field.position) % 2:
        yield _square("floor-alt")
    if field.water:
        is_deep = "DW" in codes or "DC" in codes
        yield _square("blue", 0.65 if is_deep else 0.25)
        if not field.belt:
            yield from _waves("white" if is_deep else "blue")
    if "RW" in codes:
        yield Rect(-0.46, -0.46, 0.92, 0.92, "green", 0.75, corner=0.28)
        yield from _trefoil("black")
    if field.radiation:
        yield _square("gold", 0.25)
        yield Circle(0, 0, 0.33, "gold")
        yield from _trefoil("black")
    if field.belt:
        yield from _belt(field.belt)
    if field.pit:
        yield from _pit()
    if field.gear:
        yield from _gear(field.gear)
    if "CR" in codes:
        yield from _crusher(codes["CR"])
    if "F" in codes:
        yield from _flamer(codes["F"])
    if "U" in codes:
        yield from (Piece(x, 0, _WRENCH, turn=25) for x in (-0.17, 0.17))
    elif "R" in codes:
        yield Piece(0, 0, _WRENCH, turn=45)
    if field.start:
        yield Circle(0, 0, 0.3, None, outline="steel")
        yield Text(0, 0, str(field.start), 0.32, "muted")


def _square(colour: Colour, opacity: float = 1) -> Rect:
    return Rect(-0.5, -0.5, 1, 1, colour, opacity)


def _waves(colour: Colour) -> Iterator[Shape]:
    for y in (-0.14, 0.14):
        points = [(n / 20, round(y + 0.04 * math.sin(n * math.pi / 3), 3)) for n in range(-6, 7)]
        yield Line(tuple(points), colour, 0.04, 0.8)


def _trefoil(colour: Colour) -> Iterator[Shape]:
    for middle in (60, 180, 300):
        rim = [polar(0.28, middle + turn) for turn in range(-30, 31, 15)]
        yield Polygon((polar(0.09, middle - 30), *rim, polar(0.09, middle + 30)), colour)
    yield Circle(0, 0, 0.05, colour)


def _belt(belt: Belt) -> Iterator[Shape]:
    """An express belt has two arrowheads, so that colour is not the only clue."""
    tracks = [_track(angle(origin) - angle(belt.direction)) for origin in belt.origins]
    colour = "ink" if belt.current else "express" if belt.express else "gold"
    shapes: list[Shape] = []
    if not belt.current:
        shapes += [Polygon(_band(track), "belt") for track in tracks]
    shapes += [Line(_shaft(track), colour, 0.08) for track in tracks]
    for tip in (-0.44, -0.27) if belt.express else (-0.4,):
        base = round(tip + 0.22, 2)
        shapes.append(Polygon(((0, tip), (0.19, base), (-0.19, base)), colour))
    yield Piece(0, 0, tuple(shapes), turn=angle(belt.direction))


def _track(origin: int) -> int:
    """The side from which a northbound belt is entered: -1 is the west, 1 the east, 0 neither."""
    return {90: 1, 270: -1}.get(origin % 360, 0)


def _band(side: int) -> tuple[Point, ...]:
    if not side:
        return (-0.36, -0.5), (0.36, -0.5), (0.36, 0.5), (-0.36, 0.5)
    return *_bend(side, 0.86, -0.5, 0.5), *reversed(_bend(side, 0.14, -0.5, 0.5))


def _shaft(side: int) -> tuple[Point, ...]:
    if not side:
        return (0, -0.2), (0, 0.34)
    return (0, -0.2), *_bend(side, 0.14, -0.14, 0.14), (side * 0.36, 0)


def _bend(side: int, radius: float, y: float, x: float) -> list[Point]:
    """A quarter circle that ends below its centre, which is `x` towards `side`."""
    arc = (polar(radius, degrees) for degrees in range(270, 179, -15))
    return [(round(side * (x + dx), 3), round(y + dy, 3)) for dx, dy in arc]


def _pit() -> Iterator[Shape]:
    yield Rect(-0.47, -0.47, 0.94, 0.94, "gold")
    dashes = tuple(Rect(x, -0.47, 0.13, 0.07, "black") for x in (-0.47, -0.2, 0.07, 0.34))
    yield from (Piece(0, 0, dashes, turn=angle(side)) for side in DIRECTIONS)
    yield Rect(-0.4, -0.4, 0.8, 0.8, "void")


def _gear(rotation: str) -> Iterator[Shape]:
    tooth = ((0.37, -13), (0.46, -7), (0.46, 7), (0.37, 13))
    rim = tuple(polar(radius, at + turn) for at in range(0, 360, 36) for radius, turn in tooth)
    yield Polygon(rim, "steel")
    colour = {"ROTATE_RIGHT": "green", "ROTATE_LEFT": "red"}.get(rotation, "purple")
    yield Circle(0, 0, 0.33, colour)
    if rotation == "TURN_AROUND":
        yield Text(0, 0, "180", 0.28, "white")
        return
    sense = 1 if rotation == "ROTATE_RIGHT" else -1
    arc = tuple(polar(0.19, sense * degrees) for degrees in range(-255, 1, 15))
    yield Line(arc, "white", 0.06)
    yield Polygon(((sense * 0.17, -0.17), (-sense * 0.02, -0.31), (-sense * 0.02, -0.06)), "white")


def _crusher(phases: str) -> Iterator[Shape]:
    """A crusher is drawn open in the middle, because it often stands over a belt."""
    teeth = [(n / 10, -0.36 if n % 2 else -0.27) for n in range(4, -5, -1)]
    jaw = (Polygon(((-0.4, -0.45), (0.4, -0.45), *teeth), "red", outline="black", thickness=0.02),)
    yield from (Piece(0, 0, jaw, turn=turn) for turn in (90, 270))
    yield from _phases(phases, 0.14, "red")


def _flamer(phases: str) -> Iterator[Shape]:
    half = ((0.1, 0.24), (0.22, 0.15), (0.27, 0), (0.2, -0.24), (0.13, -0.13))
    yield Polygon(((0, -0.44), *[(-x, y) for x, y in reversed(half)], *half), "orange")
    yield Polygon(((0, -0.17), (0.12, 0.06), (0, 0.2), (-0.12, 0.06)), "gold")
    yield from _phases(phases, 0.32, "orange")


def _phases(digits: str, y: float, colour: Colour) -> Iterator[Shape]:
    width = 0.18 * len(digits) + 0.08
    if digits:
        yield Rect(-width / 2, y - 0.13, width, 0.26, "black", 1, 0.06, colour, 0.025)
        yield Text(0, y, " ".join(digits), 0.22, "white")


_WRENCH = (
    Line(((0, -0.1), (0, 0.3)), "wall", 0.11),
    Piece(0, -0.21, (Line(tuple(polar(0.1, turn) for turn in range(50, 311, 26)), "wall", 0.09),)),
)


def _flag(number: int) -> Iterator[Shape]:
    yield Circle(0, 0, 0.45, "green", 0.2, "green", 0.04)
    yield Polygon(
        ((-0.22, -0.33), (0.34, -0.33), (0.25, -0.11), (0.34, 0.11), (-0.22, 0.11)), "flag"
    )
    yield Line(((-0.22, -0.35), (-0.22, 0.34)), "ink", 0.05)
    yield Text(0.03, -0.11, str(number), 0.36, "white")


def _laser_offsets(border: ElementGroup) -> list[float]:
    """The positions of a border's lasers, which stand side by side."""
    count = sum(element.code == "L" for element in border)
    return [round((n - (count - 1) / 2) * min(0.2, 0.8 / count), 3) for n in range(count)]


def _border(border: ElementGroup, side: Direction) -> Iterator[Shape]:
    for code, phases in border:
        if code == "PU":
            yield from (Rect(x, -0.46, 0.08, 0.36, "steel") for x in (-0.38, 0.3))
            yield Rect(-0.4, -0.13, 0.8, 0.1, "purple", corner=0.03)
            yield Polygon(((-0.14, -0.04), (0.14, -0.04), (0, 0.12)), "purple")
            # Digit by digit along the border, so that they rise to the right or downwards.
            for n, phase in enumerate(phases[::-1] if side in ("SOUTH", "WEST") else phases):
                x = round((n - (len(phases) - 1) / 2) * min(0.21, 0.8 / len(phases)), 3)
                yield Text(x, -0.28, phase, 0.22, "ink", "paper")
        elif code == "S":
            for x in (-0.36, -0.12, 0.12, 0.36):  # they hurt from both sides
                yield Polygon(((x - 0.09, -0.5), (x, -0.72), (x + 0.09, -0.5), (x, -0.28)), "red")
    for x in _laser_offsets(border):
        yield Rect(x - 0.07, -0.48, 0.14, 0.2, "red", 1, 0.03, "ink", 0.02)
    if any(element.code in ("W", "S") for element in border):
        yield Rect(-0.57, -0.57, 1.14, 0.14, "wall", corner=0.04)
