"""Boards as rows of text, indexed `rows[y][x]`, and random ones."""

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

# The chance that a drawn map is connected falls exponentially with its area.
_FIELDS_TO_DRAW = 200_000


def distance(one: Field, other: Field) -> int:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))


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


def random_rows(width: int, height: int, density: float, chance: Callable[[], float]) -> list[str]:
    """Draw until the empty fields are connected. If that takes too long, dig them together."""
    for _ in range(max(1, _FIELDS_TO_DRAW // (width * height))):
        cells = [WALL if chance() < density else EMPTY for _ in range(width * height)]
        if _is_connected(cells, width):
            break
    else:
        _join_pockets(cells, width)
    return ["".join(cells[y * width : (y + 1) * width]) for y in range(height)]


def _is_connected(cells: list[str], width: int) -> bool:
    """Most drawn maps are not, so this floods a whole row of bits at a time."""
    text = "".join(cells).replace(EMPTY, "1").replace(WALL, "0")
    dry = [0, *(int(text[at : at + width], 2) for at in range(0, len(text), width)), 0]
    springs = [(y, row & -row) for y, row in enumerate(dry) if row][:1]
    if not springs:
        return False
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
