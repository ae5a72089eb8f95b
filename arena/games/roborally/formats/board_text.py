"""Reads and writes a board as text. Three spellings differ mainly in the blanks inside brackets:

file        Cn[(W L) _ _ W]
documented  Cn[(W L)__W]
jar         Cns[(WL)__W]
"""

import functools
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal

from arena.core.errors import InputError
from arena.core.text import counted, one_line
from arena.games.roborally.model.board import BELTS, Board, Element, ElementGroup, FieldLayout

BoardFormat = Literal["file", "documented", "jar"]

MAX_SIDE = 50
MAX_ELEMENTS = 8  # in one centre, or on one border
MAX_CHARS = 50_000  # so that a scenario fits into one line of the protocol

_CACHED_FIELDS = 1024  # a board repeats a few fields many times
_TOO_LONG = f"the course takes more than the limit of {MAX_CHARS:,} characters."
_ALL_PHASES = "12345"
_OPPOSITE_LETTER = dict(zip("nesw", "swne", strict=True))

# For each element code: the pattern of what may follow it, and a description for error messages.
_NOTHING = ("", "nothing")
_PHASES = ("[1-5]*", "phases from 1 to 5")
_CENTRE = {
    **dict.fromkeys(BELTS, ("[nesw]{1,5}", "a direction (n, e, s or w) and then any origins")),
    **dict.fromkeys(("CP", "SP"), ("[1-9][0-9]?", "a number from 1 to 99")),
    **dict.fromkeys(("CR", "F"), _PHASES),
    "G": ("[lrt]", "l, r or t"),
    **dict.fromkeys(("P", "R", "U", "WA", "DW", "RW", "RA"), _NOTHING),
}
_BORDER = {"W": _NOTHING, "L": _NOTHING, "PU": _PHASES, "S": _NOTHING}

FIELD_TOKEN = re.compile(r"(?:\([^()\[\]]*\)|\[[^\[\]]*\]|\S)+")
_FIELD = re.compile(r"(?:\(([^()\[\]]*)\)|([^()\[\]]+))(?:\[([^\[\]]*)\])?")
_BORDER_ELEMENT = re.compile(r"(?:PU|\S)[a-z0-9]*")
_BORDER_GROUP = re.compile(rf"\(([^()]*)\)|({_BORDER_ELEMENT.pattern})")
_ELEMENT = re.compile(r"([A-Z]*)(.*)")


def parse_board(rows: Sequence[str]) -> Board:
    """Read rows in any spelling. The line number in an `InputError` is the row's number."""
    return parse_lines(dict(enumerate(rows, 1)))


def parse_lines(lines: Mapping[int, str]) -> Board:
    """Read a board from its rows, which are keyed by their line numbers."""
    rows = {n: row for n, line in lines.items() if (row := line.strip().removesuffix("|"))}
    if not rows:
        raise InputError("the course is empty. Write a line of fields for each row.")
    words = {}
    for number, row in rows.items():
        if len("".join(row.split())) > MAX_CHARS:  # first, since WORD needs memory for each one
            raise InputError(_TOO_LONG, line=number)
        words[number] = FIELD_TOKEN.findall(row)
        if max(len(words), len(words[number])) > MAX_SIDE:
            raise InputError(f"the board is larger than {MAX_SIDE} fields each way.", line=number)
    layouts = {number: _parse_row(row_words, number) for number, row_words in words.items()}

    width = Counter(map(len, layouts.values())).most_common(1)[0][0]
    for number, layout_row in layouts.items():
        if len(layout_row) != width:
            problem = f"this row has {counted(len(layout_row), 'field')} and others have {width}."
            raise InputError(f"{problem} Make them equal.", line=number)
    for code in ("CP", "SP"):
        _check_numbers(layouts, code)
    board = Board(list(layouts.values()))
    for board_format in ("file", "jar"):
        if sum(map(len, board_rows(board, board_format))) > MAX_CHARS:
            raise InputError(_TOO_LONG)
    return board


def _parse_row(words: Sequence[str], line: int) -> list[FieldLayout]:
    layouts = []
    for column, word in enumerate(words, 1):
        try:
            layouts.append(_parse_field(word))
        except InputError as error:
            place = f"field {column}, '{one_line(word, 40)}'"
            raise InputError(f"{place}: {error.problem}", line=line) from None
    return layouts


@functools.lru_cache(_CACHED_FIELDS)
def _parse_field(word: str) -> FieldLayout:
    if not (found := _FIELD.fullmatch(word)):
        raise InputError("write a centre, then any borders in one pair of brackets: _[W _ _ _].")
    centre = _parse_group((found[1] or found[2] or "").split(), _CENTRE, "in the centre")
    kinds = ["C" if element.code in BELTS else element.code for element in centre]
    if len(set(kinds)) < len(kinds):
        raise InputError("the centre holds two elements of one kind. Remove one.")
    if "P" in kinds and "SP" in kinds:
        raise InputError("a start point cannot lie in a pit. Move one of them.")
    borders = _BORDER_GROUP.findall("____" if found[3] is None else found[3])
    groups = [
        _parse_group(_BORDER_ELEMENT.findall(group or single), _BORDER, "on a border")
        for group, single in borders
    ]
    if len(groups) != 4:
        problem = f"it has {counted(len(groups), 'border')}."
        raise InputError(f"{problem} Write north, east, south and west, with _ for an empty one.")
    return (centre, *groups)


def _parse_group(
    words: list[str], known: Mapping[str, tuple[str, str]], where: str
) -> ElementGroup:
    if len(words) > MAX_ELEMENTS:
        raise InputError(f"the limit is {MAX_ELEMENTS} elements {where}.")
    elements = []
    for word in words:
        if word == "_":
            continue
        code, detail = _ELEMENT.findall(word)[0]
        code = "F" if code == "FF" else code  # magross/RoboRally's server sends a flamer as FF
        if code not in known:
            problem = f"'{one_line(word, 20)}' is not an element {where}."
            raise InputError(f"{problem} Use _, {', '.join(sorted(known))}.")
        pattern, in_words = known[code]
        if not re.fullmatch(pattern, detail):
            raise InputError(f"{code} must be followed by {in_words}.")
        elements.append(Element(code, _normalise_detail(code, detail)))
    return tuple(elements)


def _normalise_detail(code: str, detail: str) -> str:
    if code in BELTS:
        origins = detail[1:] or _OPPOSITE_LETTER[detail[0]]
        return detail[0] + "".join(letter for letter in "nesw" if letter in origins)
    if code == "F" and not detail:
        return _ALL_PHASES
    return "".join(sorted(set(detail))) if code in ("CR", "PU", "F") else detail


def _check_numbers(layouts: Mapping[int, list[FieldLayout]], code: str) -> None:
    found = sorted(
        (int(element.detail), line, column)
        for line, row in layouts.items()
        for column, layout in enumerate(row, 1)
        for element in layout[0]
        if element.code == code
    )
    for expected, (number, line, column) in enumerate(found, 1):
        if number != expected:
            fault = "appears twice" if number < expected else f"comes without {code}{expected}"
            problem = f"field {column}: {code}{number} {fault}. Number them 1, 2, 3 and so on."
            raise InputError(problem, line=line)


def board_rows(board: Board, board_format: BoardFormat) -> list[str]:
    return [
        " ".join(_format_field(layout, board_format) for layout in row) for row in board.layouts
    ]


@functools.lru_cache(_CACHED_FIELDS)
def _format_field(layout: FieldLayout, board_format: BoardFormat) -> str:
    centre, *borders = layout
    text = _format_group(centre, " ", board_format)
    if any(borders):
        within = "" if board_format == "jar" else " "
        between = " " if board_format == "file" else ""
        groups = (_format_group(border, within, board_format) for border in borders)
        text += f"[{between.join(groups)}]"
    return text


def _format_group(group: ElementGroup, gap: str, board_format: BoardFormat) -> str:
    text = gap.join(_format_element(element, board_format) for element in group)
    return f"({text})" if len(group) > 1 else text or "_"


def _format_element(element: Element, board_format: BoardFormat) -> str:
    code, detail = element
    if board_format == "jar":
        if code == "F":
            return "F" if detail == _ALL_PHASES else f"FF{detail}"
    elif code in BELTS and detail[1:] == _OPPOSITE_LETTER[detail[0]]:
        return code + detail[0]
    return code + detail
