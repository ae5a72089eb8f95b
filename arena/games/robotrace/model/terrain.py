"""Boards as rows of text, indexed `rows[y][x]`, and random ones."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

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

# The chance that a drawn map is connected falls exponentially with its area.
_FIELDS_TO_DRAW = 200_000
_BITS = str.maketrans({EMPTY: "1", WALL: "0"})


def distance(one: Field, other: Field) -> int:
    across, up = abs(one[0] - other[0]), abs(one[1] - other[1])
    return across if across > up else up  # `max` would double the time


def reachable(rows: Sequence[str], start: Field) -> Iterator[Field]:
    """The fields that can be walked to from `start`, nearest first."""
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


def random_rows(
    width: int, height: int, density: float, chances: Callable[[int], Iterator[float]]
) -> list[str]:
    """Draw until the empty fields are connected. If that takes too long, dig them together.

    `chances(n)` gives the next n random numbers. Most maps are given up at their first sealed
    pocket, and the rest of their numbers are never read.
    """
    for _ in range(max(1, _FIELDS_TO_DRAW // (width * height))):
        unread = _draw_rows(width, density, chances(width * height))
        rows: list[str] = []
        while len(rows) < height and not _has_sealed_pocket(rows):
            rows += islice(unread, 3 + len(rows) // 2)
        if len(rows) == height and is_connected(rows):
            return rows
    cells = list("".join([*rows, *unread]))
    _join_pockets(cells, width)
    return ["".join(cells[y * width : (y + 1) * width]) for y in range(height)]


def is_connected(rows: Sequence[str]) -> bool:
    """There are empty fields, and each can be walked to from every other."""
    dry = _as_bits(rows)
    springs = [(y, row & -row) for y, row in enumerate(dry) if row]
    return bool(springs) and _floods_all(dry, *springs[0])


def _draw_rows(width: int, density: float, chances: Iterator[float]) -> Iterator[str]:
    while row := [WALL if chance < density else EMPTY for chance in islice(chances, width)]:
        yield "".join(row)


def _has_sealed_pocket(rows: Sequence[str]) -> bool:
    """Some empty field is cut off from those of the last row, whichever rows may follow."""
    dry, last = _as_bits(rows), len(rows)
    return bool(dry[last]) and not _floods_all(dry, last, dry[last])


def _as_bits(rows: Sequence[str]) -> list[int]:
    """A bit for each empty field, and a row of walls at either end."""
    return [0, *[int(row.translate(_BITS), 2) for row in rows], 0]


def _floods_all(dry: list[int], y: int, touched: int) -> bool:
    """Clear the bits that water reaches from those `touched` in row `y`, a row at a time."""
    springs = [(y, touched)]
    while springs:
        y, touched = springs.pop()
        beside = 0
        while wet := touched & dry[y]:
            dry[y] ^= wet
            touched = beside = beside | wet | wet << 1 | wet >> 1
        if beside:
            springs += (y - 1, beside), (y + 1, beside)
    return not any(dry)


def _join_pockets(cells: list[str], width: int) -> None:
    """Open the fewest walls on the way to each sealed pocket."""
    if EMPTY not in cells:
        cells[0] = EMPTY
        return
    height = len(cells) // width
    start = cells.index(EMPTY)
    came_from = [-1] * len(cells)
    came_from[start] = start
    queue = deque([start])  # empty fields in front, walls behind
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
