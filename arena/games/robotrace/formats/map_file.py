"""Reads map files. A file has one line of `.` and `#` for each row, starting with y = 0."""

import re
from collections import Counter
from collections.abc import Callable

from arena.core.errors import InputError
from arena.games.robotrace.model.terrain import EMPTY, MAX_SIDE


def parse_rows(text: str, warn: Callable[[str], None]) -> list[str]:
    rows = read_grid(text, ".#$", "Use '.' for empty and '#' for a wall.")
    if not rows:
        raise InputError("the map is empty. Write a line of '.' and '#' for each row.")
    width = len(rows[min(rows)])
    if max(width, len(rows)) > MAX_SIDE:
        raise InputError(f"the map is {width} x {len(rows)}; the limit is {MAX_SIDE} each way.")
    if with_pot := [number for number, row in rows.items() if "$" in row]:
        warn(f"line {with_pot[0]}: '$' is read as an empty field, since pots are placed at random.")
    return [row.replace("$", EMPTY) for row in rows.values()]


def read_grid(text: str, symbols: str, legend: str) -> dict[int, str]:
    """Return the rows by line number, without blanks. They must form a rectangle of `symbols`."""
    # Word processors turn three dots into one character.
    lines = text.replace("\u2026", "...").split("\n")
    rows = {n: row for n, line in enumerate(lines, 1) if (row := "".join(line.split()))}
    for number, row in rows.items():
        if wrong := re.search(f"[^{re.escape(symbols)}]", row):
            raise InputError(f"field {wrong.start() + 1} is {wrong[0]!r}. {legend}", line=number)
    widths = Counter(map(len, rows.values()))
    width = max(widths, key=lambda length: widths[length], default=0)
    for number, row in rows.items():
        if len(row) != width:
            problem = f"this row has {len(row)} fields and others have {width}. Make them equal."
            raise InputError(problem, line=number)
    return rows
