"""A position drawn as a diamond of hexes, with a digit for each player."""

import re

from arena.core.errors import InputError
from arena.core.files.text_reader import decode
from arena.core.text import one_line
from arena.games.skyport.formats.map_file import from_diamond
from arena.games.skyport.model.hexes import GRASS, find
from arena.games.skyport.model.messages import Hex

_HEX = re.compile(r"[VO]|[.GRECS]?[1-8]|[.GRECS]")
_OUTLINE = re.compile(r"[/\\_]")
_LEGEND = "Use . or G, R, E, C, S, V and O, and 1 to 8 for players, with blanks between the hexes."
_SHAPE = "Draw rows of 1, 2, ..., n, ..., 2, 1 hexes."


def read_position(drawing: str) -> tuple[tuple[str, ...], list[Hex]]:
    """The tiles, and where each player stands."""
    tiles: dict[int, str] = {}
    symbols: dict[int, str] = {}
    lines: dict[str, int] = {}  # of each player's digit
    for number, line in enumerate(decode(drawing.encode()).split("\n"), 1):
        for word in _OUTLINE.sub(" ", line.partition("#")[0]).upper().split():
            if not _HEX.fullmatch(word):
                raise InputError(f"'{one_line(word, 20)}' is no hex. {_LEGEND}", line=number)
            if word[-1] in lines:
                raise InputError(f"player {word[-1]} is drawn twice. Keep one.", line=number)
            if word[-1].isdigit():
                lines[word[-1]] = number
            tiles[number] = tiles.get(number, "") + (word[0] if word[0].isalpha() else GRASS)
            symbols[number] = symbols.get(number, "") + word[-1]
    if not lines:
        raise InputError("the drawing has no player. Put a 1 where the mover stands.")
    for expected, digit in enumerate(sorted(lines), 1):
        if int(digit) != expected:
            problem = f"there is a player {digit} but no player {expected}."
            raise InputError(f"{problem} Number them from 1, in turn order.", line=lines[digit])
    size = len(tiles) // 2 + 1
    board = from_diamond(symbols, size, _SHAPE)
    return from_diamond(tiles, size, _SHAPE), [find(board, digit)[0] for digit in sorted(lines)]
