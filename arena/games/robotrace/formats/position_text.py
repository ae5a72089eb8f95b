"""A position drawn as `print(status.map)` shows it: the top line has the highest y."""

import re
import string

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.core.files.text_reader import decode
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import EMPTY, WALL, Field, distance
from arena.games.robotrace.rules.world import Robot, World

_COLOUR = re.compile(r"\x1b\[\d+m")
_STRANGER = re.compile(r"[^.#$&_A-Z]")
_LEGEND = "Use . for empty, # for a wall, $ for a pot, & for a mine, and A, B ... for robots."


def read_position(drawing: str, settings: RaceSettings, you: str) -> tuple[World, Robot]:
    """The world at the start of round 1, and the robot that is drawn as `you`."""
    lines = _lines(drawing)
    rows = [re.sub(f"[^{WALL}]", EMPTY, row) for _, row in lines]
    world = World(settings, rows, Dice(0))
    robots: dict[str, Robot] = {}
    unknown: list[tuple[Field, int]] = []
    gold = settings.initial_gold_per_player + settings.gold_per_round
    for y, (line, row) in enumerate(lines):
        for x, symbol in enumerate(row):
            if symbol == "$":
                world.pots[x, y] = settings.initial_gold_pot_amount
            elif symbol == "&":
                world.mines[x, y] = settings.mine_expiry_time
            elif symbol == "_":
                unknown.append(((x, y), line))
            elif symbol in robots:
                raise InputError(f"robot {symbol} is drawn twice. Use another letter.", line=line)
            elif symbol.isalpha():
                seat = string.ascii_uppercase.index(symbol)
                robots[symbol] = Robot(seat, (x, y), settings.max_health, gold)
    if you not in robots:
        raise InputError(f"the drawing has no robot {you}. Draw yours with that letter.")
    for field, line in unknown:
        if distance(field, robots[you].field) <= settings.visibility:
            problem = f"field {field[0] + 1} is '_', but robot {you} can see it."
            raise InputError(f"{problem} Draw what is there, or lower `visibility`.", line=line)
    world.robots = [robots[letter] for letter in sorted(robots)]
    return world, robots[you]


def _lines(drawing: str) -> list[tuple[int, str]]:
    """Each row with its line number, from y = 0 up."""
    text = _COLOUR.sub("", decode(drawing.encode())).replace("\u2026", "...")
    numbered = enumerate(text.split("\n"), 1)
    lines = [(number, row) for number, line in numbered if (row := "".join(line.split()))]
    if not lines:
        raise InputError(f"the drawing is empty. {_LEGEND}")
    width = len(lines[0][1])
    for number, row in lines:
        if stranger := _STRANGER.search(row):
            problem = f"field {stranger.start() + 1} is {stranger[0]!r}."
            raise InputError(f"{problem} {_LEGEND}", line=number)
        if len(row) != width:
            problem = f"this row has {len(row)} fields and the first has {width}."
            raise InputError(f"{problem} Make them equal.", line=number)
    return lines[::-1]
