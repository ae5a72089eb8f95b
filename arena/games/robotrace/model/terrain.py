"""Distances, searches and random maps. A board is a list of strings, indexed `rows[y][x]`."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence

Field = tuple[int, int]

EMPTY = "."
WALL = "#"
MAX_SIDE = 1000
MAX_DENSITY = 0.4

STEPS: dict[str, Field] = {
    "up": (0, 1),
    "down": (0, -1),
    "left": (-1, 0),
    "right": (1, 0),
    "up_left": (-1, 1),
    "up_right": (1, 1),
    "down_left": (-1, -1),
    "down_right": (1, -1),
}

# A large random map is almost never connected, so the search for one must have a limit.
_MAX_FIELDS_DRAWN = 200_000


def distance(one: Field, other: Field) -> int:
    dx, dy = abs(one[0] - other[0]), abs(one[1] - other[1])
    return dx if dx > dy else dy  # `max` would double the time


def reachable(rows: Sequence[str], start: Field) -> Iterator[Field]:
    """Yield the fields that a robot can walk to from `start`, nearest first."""
    width, height = len(rows[0]), len(rows)
    seen = {start}
    queue = deque([start])
    while queue:
        yield (here := queue.popleft())
        for dx, dy in STEPS.values():
            x, y = field = here[0] + dx, here[1] + dy
            if field not in seen and 0 <= x < width and 0 <= y < height and rows[y][x] != WALL:
                seen.add(field)
                queue.append(field)


def random_rows(width: int, height: int, density: float, draw: Callable[[], float]) -> list[str]:
    """Draw maps until one is connected. If that takes too long, connect the last map.

    `draw` returns a random number from 0 to 1.
    """
    for _ in range(max(1, _MAX_FIELDS_DRAWN // (width * height))):
        cells = [WALL if draw() < density else EMPTY for _ in range(width * height)]
        if is_connected(rows := _as_rows(cells, width)):
            return rows
    _connect_areas(cells, width)
    return _as_rows(cells, width)


def is_connected(rows: Sequence[str]) -> bool:
    """Whether the board has empty fields, and a robot can walk from each to all the others."""
    cells = "".join(rows)
    if EMPTY not in cells:
        return False
    y, x = divmod(cells.index(EMPTY), len(rows[0]))
    return len(list(reachable(rows, (x, y)))) == cells.count(EMPTY)


def _as_rows(cells: list[str], width: int) -> list[str]:
    return ["".join(cells[start : start + width]) for start in range(0, len(cells), width)]


def _connect_areas(cells: list[str], width: int) -> None:
    """Connect each enclosed area to the rest by removing as few walls as possible."""
    if EMPTY not in cells:
        cells[0] = EMPTY
        return
    height = len(cells) // width
    start = cells.index(EMPTY)
    came_from = [-1] * len(cells)
    came_from[start] = start
    queue = deque([start])  # empty fields are visited before walls
    while queue:
        here = queue.popleft()
        if cells[here] == EMPTY:
            back = came_from[here]
            while cells[back] == WALL:
                cells[back], back = EMPTY, came_from[back]
        y, x = divmod(here, width)
        for row in range(max(y - 1, 0), min(y + 2, height)):
            for cell in range(row * width + max(x - 1, 0), row * width + min(x + 2, width)):
                if came_from[cell] < 0:
                    came_from[cell] = here
                    (queue.appendleft if cells[cell] == EMPTY else queue.append)(cell)
