"""`.skyportmap` files: a short header, and a drawing of the board as a diamond of hexes."""

import re
from collections.abc import Sequence

from arena.core.errors import InputError
from arena.core.text import counted, one_line
from arena.games.skyport.model.hexes import SPAWN

MAX_SIZE = 100

_HEADER = re.compile(r"\W*(players|size|description)\b[\s:=]*(.*)", re.IGNORECASE)
_OUTLINE = re.compile(r"[/\\_\s]")
_HOW_TO_BEGIN = "Begin with the lines 'players N', 'size N' and 'description \"...\"'."
_UNKNOWN_LETTER = re.compile("[^GRECSVOgrecsvo]")


def parse_map(text: str) -> tuple[str, ...]:
    """Return the tiles. The header's `players` is often wrong, so the spawns count instead."""
    size = None
    rows: dict[int, str] = {}
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("#")[0]
        if not rows and (header := _HEADER.match(line)):
            if header[1].lower() == "size":
                size = _size(header[2], number)
        elif row := _OUTLINE.sub("", line):
            if size is None:
                problem = "this is no header line, and no size is given yet."
                raise InputError(f"{problem} {_HOW_TO_BEGIN}", line=number)
            rows[number] = _letters(row, number)
    if size is None or not rows:
        raise InputError(f"the map is empty. {_HOW_TO_BEGIN} Then draw the hexes.")
    tiles = from_diamond(rows, size, "Correct the drawing or the size.")
    if not any(SPAWN in row for row in tiles):
        raise InputError("the map has no spawn tile. Draw an S for each player.")
    return tiles


def from_diamond(rows: dict[int, str], size: int, remedy: str) -> tuple[str, ...]:
    """Return `board[j][k]`. `rows` maps line numbers to drawn rows, with one letter per hex."""
    _check_shape(rows, size, remedy)
    drawn = list(rows.values())
    return tuple(
        "".join(drawn[j + k][min(j + k, size - 1) - j] for k in range(size)) for j in range(size)
    )


def map_text(tiles: Sequence[str], description: str = "") -> str:
    """Return the text of a map file, which skyport-logic can also read."""
    size = len(tiles)
    spawns = sum(row.count(SPAWN) for row in tiles)
    lines = [f"players {spawns}", f"size {size}", f'description "{description}"']
    lines.append(" " * (3 * size - 2) + "__")
    for depth in range(2 * size - 1):
        first, width = min(depth, size - 1), _width(depth, size)
        hexes = "__".join(f"/{tiles[first - i][depth - first + i]} \\" for i in range(width))
        if depth < size - 1:
            hexes = f"__{hexes}__"
        elif depth >= size:
            hexes = f"\\__{hexes}__/"
        lines.append(hexes.center(6 * size - 2).rstrip())
    lines.append(" " * (3 * size - 3) + "\\__/")
    return "\n".join(lines) + "\n"


def _width(depth: int, size: int) -> int:
    return size - abs(size - 1 - depth)


def _size(value: str, line: int) -> int:
    word = (value.split() or [""])[0].strip("\"',;")
    if not (re.fullmatch("[0-9]{1,9}", word) and 1 <= int(word) <= MAX_SIZE):
        problem = f"the size is '{one_line(word, 20)}'."
        remedy = f"Give the hexes along one side, from 1 to {MAX_SIZE}."
        raise InputError(f"{problem} {remedy}", line=line)
    return int(word)


def _letters(row: str, line: int) -> str:
    if unknown := _UNKNOWN_LETTER.search(row):
        problem = f"hex {unknown.start() + 1} is {unknown[0]!r}."
        raise InputError(f"{problem} Use G, R, E, C, S, V, or the letter O for rock.", line=line)
    return row.upper()


def _check_shape(rows: dict[int, str], size: int, remedy: str) -> None:
    height = 2 * size - 1
    for depth, (line, row) in enumerate(rows.items()):
        if depth == height:
            problem = f"a map of size {size} ends after {counted(height, 'row')}."
            raise InputError(f"{problem} {remedy}", line=line)
        if len(row) != (width := _width(depth, size)):
            problem = f"this row has {counted(len(row), 'tile')}, but row {depth + 1} of a map"
            raise InputError(f"{problem} of size {size} has {width}. {remedy}", line=line)
    if len(rows) < height:
        problem = f"the drawing ends after {counted(len(rows), 'row')}, but size {size} needs"
        raise InputError(f"{problem} {height}. {remedy}", line=max(rows))
