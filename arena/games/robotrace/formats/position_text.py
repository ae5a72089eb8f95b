"""Reads a position that is drawn as `print(status.map)` shows it, with the highest y on top."""

import re
from string import ascii_uppercase
from typing import NamedTuple

from arena.core.errors import InputError
from arena.core.files.text_reader import decode
from arena.games.robotrace.formats.map_file import read_grid
from arena.games.robotrace.model.terrain import EMPTY, WALL, Field, distance

_COLOUR_CODE = re.compile(r"\x1b\[\d+m")
_LEGEND = "Use . for empty, # for a wall, $ for a pot, & for a mine, and A, B ... for robots."


class DrawnPosition(NamedTuple):
    rows: list[str]  # only walls and empty fields, starting with y = 0
    pots: list[Field]
    mines: list[Field]
    robots: dict[int, Field]  # by seat, in ascending order; A is seat 0
    own_seat: int


def read_position(drawing: str, you: str, visibility: int) -> DrawnPosition:
    """`you` is the letter of the robot that looks at the board."""
    text = _COLOUR_CODE.sub("", decode(drawing.encode()))
    lines = list(read_grid(text, ".#$&_" + ascii_uppercase, _LEGEND).items())[::-1]
    if not lines:
        raise InputError(f"the drawing is empty. {_LEGEND}")
    fields: dict[str, list[Field]] = {symbol: [] for symbol in ".#$&_"}
    robots: dict[str, Field] = {}
    for y, (line, row) in enumerate(lines):
        for x, symbol in enumerate(row):
            if symbol in fields:
                fields[symbol].append((x, y))
            elif symbol in robots:
                raise InputError(f"robot {symbol} is drawn twice. Use another letter.", line=line)
            else:
                robots[symbol] = x, y
    if you not in robots:
        raise InputError(f"the drawing has no robot {you}. Draw yours with that letter.")
    for x, y in fields["_"]:
        if distance((x, y), robots[you]) <= visibility:
            problem = f"field {x + 1} is '_', but robot {you} can see it."
            line = lines[y][0]
            raise InputError(f"{problem} Draw what is there, or lower `visibility`.", line=line)
    rows = [re.sub(f"[^{WALL}]", EMPTY, row) for _, row in lines]
    seats = {ascii_uppercase.index(letter): robots[letter] for letter in sorted(robots)}
    return DrawnPosition(rows, fields["$"], fields["&"], seats, ascii_uppercase.index(you))
