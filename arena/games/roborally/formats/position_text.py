"""Reads a position that is drawn as a course, with `1>` or `2^` before the field of a robot."""

import re

from arena.core.errors import InputError
from arena.core.files.text_reader import decode
from arena.games.roborally.formats.board_text import FIELD_TOKEN, parse_lines
from arena.games.roborally.model.board import DIRECTIONS, Board
from arena.games.roborally.model.messages import Direction, Position, RobotView
from arena.games.roborally.model.robot import LIVES, MAX_HEALTH

_FACINGS = dict(zip("^>v<", DIRECTIONS, strict=True))
_ROBOT = re.compile(r"([1-8])([\^>v<])(.*)")


def read_position(drawing: str) -> tuple[Board, list[RobotView]]:
    rows: dict[int, str] = {}
    poses: dict[int, tuple[Position, Direction, int]] = {}  # by number, with its line
    for line, text in enumerate(decode(drawing.encode()).split("\n"), 1):
        words = FIELD_TOKEN.findall(text)
        for x, word in enumerate(words):
            if found := _ROBOT.fullmatch(word):
                if int(found[1]) in poses:
                    raise InputError(f"robot {found[1]} appears twice. Remove one.", line=line)
                poses[int(found[1])] = (x, len(rows)), _FACINGS[found[2]], line
                words[x] = found[3] if found[3][:1] not in ("", "[") else f"_{found[3]}"
        if words:
            rows[line] = " ".join(words)
    board = parse_lines(rows)
    for name, is_drawn in (("robot, such as 1>", poses), ("CP1", board.checkpoints)):
        if not is_drawn:
            raise InputError(f"the drawing has no {name}. Add one.", line=min(rows))
    robots = []
    for seat, (number, (position, facing, line)) in enumerate(sorted(poses.items())):
        if number != seat + 1:
            problem = f"robot {number} comes without robot {seat + 1}."
            raise InputError(f"{problem} Number them 1, 2, 3 and so on.", line=line)
        if board[position].pit:
            raise InputError(f"robot {number} stands in a pit. Move it.", line=line)
        archive = board.starts[seat] if seat < len(board.starts) else position
        robots.append(
            RobotView(seat, position, facing, MAX_HEALTH, LIVES, 0, archive, False, False, "racing")
        )
    return board, robots
