"""The shapes of the board, robots, pots and mines."""

import functools
import re
from collections.abc import Sequence

from arena.core.drawing.shapes import Circle, Line, Point, Rect, Shape, Text, burst, token
from arena.games.robotrace.model.terrain import WALL

MINE: tuple[Shape, ...] = (
    *burst(0.46, "red"),
    Circle(0, 0, 0.27, "black"),
    Circle(0, 0, 0.1, "red"),
)
CRASH = burst(0.48, "red", "gold")
_WALLS = re.compile(f"{WALL}+")
_LABEL_SPACING = 5  # fields between two coordinate labels on the border


def spot(x: int, y: int, height: int) -> Point:
    """Return a field's centre. The game's y points up, and the border is half a field wide."""
    return x + 1, height - y


def board(rows: Sequence[str]) -> tuple[Shape, ...]:
    width, height = len(rows[0]), len(rows)
    shapes: list[Shape] = [
        Rect(0, 0, width + 1, height + 1, "wall", corner=0.3),
        Rect(0.5, 0.5, width, height, "floor"),
    ]
    for x in range(1, width):
        shapes.append(Line(((x + 0.5, 0.5), (x + 0.5, height + 0.5)), "line", 0.03))
    for y in range(1, height):
        shapes.append(Line(((0.5, y + 0.5), (width + 0.5, y + 0.5)), "line", 0.03))
    for y, row in enumerate(rows):
        for run in _WALLS.finditer(row):
            # The outline hides the seam between two rows.
            corner = run.start() + 0.5, height - y - 0.5
            shapes.append(Rect(*corner, len(run[0]), 1, "wall", outline="wall"))
    shapes += [
        Text(x + 1, height + 0.76, str(x), 0.36, "paper") for x in range(0, width, _LABEL_SPACING)
    ]
    shapes += [
        Text(0.25, height - y, str(y), 0.36, "paper") for y in range(0, height, _LABEL_SPACING)
    ]
    return tuple(shapes)


@functools.lru_cache(maxsize=1024)
def robot(seat: int, tenths: int) -> tuple[Shape, ...]:
    """A robot, with a health bar if it is hurt. It fits in one field, so fog can hide it fully."""
    if tenths >= 10:
        return token(seat, 0.46)
    track = Rect(-0.46, 0.32, 0.92, 0.17, "black")
    bar = Rect(-0.43, 0.35, round(0.086 * tenths, 2), 0.11, "green" if tenths > 4 else "red")
    return *token(seat, 0.46), track, bar


@functools.lru_cache(maxsize=1024)
def pot(amount: int | None) -> tuple[Shape, ...]:
    """A pot with its amount written on it. A label beside the pot would hide nearby robots."""
    text = "$" if amount is None else str(amount)
    width = max(0.96, round(0.4 * len(text) + 0.15, 2))
    coin = Rect(-width / 2, -0.48, width, 0.96, "gold", corner=0.48, outline="black")
    return Circle(0, 0, 1, "gold", 0.3), coin, Text(0, 0, text, 0.54, "black")


def label(at: Point, text: str, colour: str, size: Point) -> Text:
    """Text above a field, or below it in the top row. The text always stays on the board."""
    x, y = at
    margin = round(0.25 * len(text), 2)
    x = min(max(x, margin), size[0] - margin)
    return Text(x, y - 1 if y > 1 else y + 1, text, 0.8, colour, "paper")
