"""The shapes that a game draws its board with. The page and the GIF both paint these.

Lengths are in board units, about one for a field. x grows to the right, and y downwards.
"""

import math
from typing import Literal, TypeAlias

import msgspec

__all__ = ["Circle", "Fog", "Line", "Piece", "Polygon", "Rect", "Secret", "Shape", "Text"]
__all__ += ["burst", "seat_colour", "seat_ink", "token"]

Point = tuple[float, float]
Colour = str  # a name in viewer/palette.py, which has a light and a dark value for each


def seat_colour(seat: int) -> Colour:
    return f"seat{seat}"


def seat_ink(seat: int) -> Colour:
    """The colour for text that is drawn on the seat's colour."""
    return f"ink{seat}"


class _Shape(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True, tag=str.lower):
    pass


class Rect(_Shape, frozen=True):
    x: float
    y: float
    width: float
    height: float
    fill: Colour | None
    opacity: float = 1
    corner: float = 0  # radius
    outline: Colour | None = None
    thickness: float = 0.05  # of the outline, which is centred on the edge


class Circle(_Shape, frozen=True):
    x: float
    y: float
    radius: float
    fill: Colour | None
    opacity: float = 1
    outline: Colour | None = None
    thickness: float = 0.05


class Polygon(_Shape, frozen=True):
    points: tuple[Point, ...]
    fill: Colour | None
    opacity: float = 1
    outline: Colour | None = None
    thickness: float = 0.05


class Line(_Shape, frozen=True):
    """A line with round ends and joints."""

    points: tuple[Point, ...]
    colour: Colour
    thickness: float = 0.05
    opacity: float = 1


class Text(_Shape, frozen=True):
    """One bold line, whose middle is at y. It stays upright in a turned piece."""

    x: float
    y: float
    text: str
    size: float
    colour: Colour = "ink"
    halo: Colour | None = None
    align: Literal["left", "center", "right"] = "center"


class Piece(_Shape, frozen=True):
    """Shapes drawn around (0, 0) and placed at (x, y). A named piece moves smoothly."""

    x: float
    y: float
    shapes: tuple["Shape", ...]
    name: str = ""
    turn: float = 0  # degrees, clockwise


class Secret(_Shape, frozen=True):
    """Shapes that only these seats and the full view show. Live spectators do not see them."""

    seats: tuple[int, ...]
    shapes: tuple["Shape", ...]


class Fog(_Shape, frozen=True):
    """In this seat's view, covers everything that was painted before, outside this rectangle."""

    seat: int
    x: float
    y: float
    width: float
    height: float


Shape: TypeAlias = Rect | Circle | Polygon | Line | Text | Piece | Secret | Fog


def token(seat: int, radius: float = 0.42) -> tuple[Shape, ...]:
    """A seat's disc. It shows the seat's number, so that nobody has to rely on its colour."""
    disc = Circle(0, 0, radius, seat_colour(seat), outline="ink", thickness=round(radius / 7, 3))
    return disc, Text(0, 0, str(seat + 1), round(radius * 1.2, 3), seat_ink(seat))


def burst(radius: float, colour: Colour, core: Colour | None = None) -> tuple[Shape, ...]:
    """A star with eight points, for crashes and blasts."""
    turns = [(n * math.pi / 8, radius * (0.55 if n % 2 else 1)) for n in range(16)]
    points = tuple((round(r * math.cos(a), 2), round(r * math.sin(a), 2)) for a, r in turns)
    star = Polygon(points, colour)
    return (star, Circle(0, 0, round(radius * 0.35, 2), core)) if core else (star,)
