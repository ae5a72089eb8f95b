"""Map files: a line for each row, starting with y = 0, of `.` and `#`."""

import re
from collections import Counter
from collections.abc import Callable

from arena.core.errors import InputError
from arena.games.robotrace.model.terrain import EMPTY, MAX_SIDE

_STRANGER = re.compile(r"[^.#$]")


def parse_rows(text: str, warn: Callable[[str], None]) -> list[str]:
    # Word processors turn three dots into one character.
    lines = text.replace("\u2026", "...").split("\n")
    rows = {n: row for n, line in enumerate(lines, 1) if (row := "".join(line.split()))}
    if not rows:
        raise InputError("the map is empty. Write a line of '.' and '#' for each row.")
    for number, row in rows.items():
        if stranger := _STRANGER.search(row):
            problem = f"field {stranger.start() + 1} is {stranger[0]!r}."
            raise InputError(f"{problem} Use '.' for empty and '#' for a wall.", line=number)
    width = Counter(map(len, rows.values())).most_common(1)[0][0]
    for number, row in rows.items():
        if len(row) != width:
            problem = f"this row has {len(row)} fields and others have {width}. Make them equal."
            raise InputError(problem, line=number)
    if max(width, len(rows)) > MAX_SIDE:
        raise InputError(f"the map is {width} x {len(rows)}; the limit is {MAX_SIDE} each way.")
    if with_pot := [number for number, row in rows.items() if "$" in row]:
        warn(f"line {with_pot[0]}: '$' is read as an empty field, since pots are placed at random.")
    return [row.replace("$", EMPTY) for row in rows.values()]
