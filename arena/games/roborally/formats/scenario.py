"""Scenario files: `Key: value` lines, and the rows of the board after `Course:`."""

import dataclasses
import re

from arena.core.errors import InputError, did_you_mean
from arena.core.text import counted, one_line, printable
from arena.games.roborally.formats.board_text import board_rows, parse_lines
from arena.games.roborally.model.board import Board

MAX_PLAYERS = 8  # the deck has too few cards for more
_NAME_CHARS = 100
_DESCRIPTION_CHARS = 2000

_KEYS = ("Name", "Description", "Author", "Min. Players", "Max. Players", "Difficulty", "Length")
_KEYS_BY_LETTERS = {
    re.sub(r"\W", "", key).lower(): key for key in (*_KEYS, "Width", "Height", "Course")
}
_KEY_LINE = re.compile(r"\s*([A-Za-z][\w.\s-]{0,24}):(.*)")

_Sections = dict[str, dict[int, str]]  # for each key, the lines of its value by line number


@dataclasses.dataclass(frozen=True)
class Scenario:
    name: str
    description: str
    author: str
    min_players: int  # only a recommendation
    max_players: int
    difficulty: str  # EASY, MEDIUM or EXPERT
    length: str  # SHORT, MEDIUM or LONG
    board: Board


def parse_scenario(text: str) -> Scenario:
    sections = _split(text)
    if "Course" not in sections:
        raise InputError("has no 'Course:' line. Write one, and the rows of the board below it.")
    if not (name := _text(sections, "Name", _NAME_CHARS)):
        raise InputError("has no name. Add a line such as 'Name: First Steps'.")
    board = parse_lines(sections["Course"])
    for code, found in (("CP1", board.checkpoints), ("SP1", board.starts)):
        if not found:
            raise InputError(f"the course has no {code}. Add one.", line=min(sections["Course"]))

    most = _players(sections, "Max. Players", min(len(board.starts), MAX_PLAYERS), MAX_PLAYERS)
    if most > len(board.starts):
        problem = f"the course has {counted(len(board.starts), 'start point')} for {most} players."
        remedy = "Add some, or lower Max. Players."
        raise InputError(f"{problem} {remedy}", line=min(sections["Max. Players"]))
    return Scenario(
        name,
        _text(sections, "Description", _DESCRIPTION_CHARS),
        _text(sections, "Author", _NAME_CHARS),
        _players(sections, "Min. Players", 1, most),
        most,
        _one_of(sections, "Difficulty", ("Easy", "Medium", "Expert")),
        _one_of(sections, "Length", ("Short", "Medium", "Long")),
        board,
    )


def scenario_text(scenario: Scenario) -> str:
    values = (
        *(scenario.name, scenario.description, scenario.author),
        *(scenario.min_players, scenario.max_players),
        *(scenario.difficulty.title(), scenario.length.title()),
    )
    head = [f"{key}: {value}".rstrip() for key, value in zip(_KEYS, values, strict=True)]
    return "\n".join([*head, "Course:", *board_rows(scenario.board, "file"), ""])


def _split(text: str) -> _Sections:
    sections: _Sections = {}
    key = None
    for number, line in enumerate(printable(text).split("\n"), 1):
        if not line.strip():
            continue
        found = _KEY_LINE.match(line)
        if found and (known := _KEYS_BY_LETTERS.get(re.sub(r"[\W_]", "", found[1]).lower())):
            if known in sections:
                raise InputError(f"'{known}' is given twice. Remove one.", line=number)
            key, line = known, found[2]
        elif found and key != "Description":
            hint = did_you_mean(found[1].title(), _KEYS_BY_LETTERS.values())
            keys = f" The keys are {', '.join(_KEYS)} and Course."
            raise InputError(f"'{one_line(found[1], 30)}' is no key.{hint or keys}", line=number)
        if not key:
            raise InputError("a scenario begins with a key, as in 'Name: Duel'.", line=number)
        sections.setdefault(key, {})[number] = line
    return sections


def _text(sections: _Sections, key: str, limit: int) -> str:
    """The text as one part of a protocol line. It cannot have a `|`, which would end the part."""
    return one_line(" ".join(sections.get(key, {}).values()).replace("|", "/"), limit)


def _players(sections: _Sections, key: str, default: int, most: int) -> int:
    word = _text(sections, key, 40) or str(default)
    if not re.fullmatch("0*[1-9]", word) or int(word) > most:
        problem = f"{key} is '{word}'. Use a number from 1 to {most}."
        raise InputError(problem, line=min(sections[key]))
    return int(word)


def _one_of(sections: _Sections, key: str, allowed: tuple[str, ...]) -> str:
    word = _text(sections, key, 40) or "Medium"
    if word.title() not in allowed:
        problem = f"{key} is '{word}'. Use one of {', '.join(allowed)}."
        raise InputError(problem, line=min(sections[key]))
    return word.upper()
