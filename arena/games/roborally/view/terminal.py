"""Draws the board in a terminal, with three characters for each field."""

from collections.abc import Sequence

from arena.core.drawing.artist import TerminalCell
from arena.core.drawing.shapes import seat_colour, seat_ink
from arena.games.roborally.model.board import DIRECTIONS, Board, Field
from arena.games.roborally.model.messages import RobotView

_FACINGS = dict(zip(DIRECTIONS, "^>v<", strict=True))
_BELTS = dict(zip(DIRECTIONS, "↑→↓←", strict=True))
_GEARS = {"ROTATE_LEFT": "↺", "ROTATE_RIGHT": "↻", "TURN_AROUND": "@"}


def sketch(board: Board, robots: Sequence[RobotView]) -> list[list[TerminalCell]]:
    """Draw the board. To save height, a line between two rows is drawn only if it has walls."""
    occupants = {robot.position: robot for robot in robots}
    lines = []
    for y in range(board.height):
        row = [board[x, y] for x in range(board.width)]
        lines += _walls(["NORTH" in field.walls for field in row])
        line = []
        for field in row:
            robot = occupants.get(field.position)
            line += [_side("WEST" in field.walls), _robot(robot) if robot else _field(field)]
        lines.append([*line, _side("EAST" in row[-1].walls)])
    return lines + _walls(["SOUTH" in field.walls for field in row])


def _walls(walls: list[bool]) -> list[list[TerminalCell]]:
    text = "".join(" ──" if wall else "   " for wall in walls)
    return [[TerminalCell(f"{text} ", "wall")]] if any(walls) else []


def _side(is_wall: bool) -> TerminalCell:
    return TerminalCell("│" if is_wall else " ", "wall")


def _robot(robot: RobotView) -> TerminalCell:
    facing = _FACINGS[robot.facing] if robot.facing else " "
    return TerminalCell(f"{robot.seat + 1}{facing}", seat_ink(robot.seat), seat_colour(robot.seat))


def _field(field: Field) -> TerminalCell:
    """Draw one field. If it has several elements, show the most important one."""
    if field.checkpoint:
        return TerminalCell(f"F{field.checkpoint}"[-2:], "black", "green")
    if field.pit:
        return TerminalCell("##", "gold", "void")
    if belt := field.belt:
        arrow = _BELTS[belt.direction]
        if field.crusher:
            return TerminalCell(f"{arrow}X", "red")
        if belt.current:
            return TerminalCell(f"{arrow}~", "blue")
        return (
            TerminalCell(arrow * 2, "blue") if belt.express else TerminalCell(f"{arrow} ", "orange")
        )
    looks = (
        (field.crusher, "XX", "red"),
        (field.gear, f"{_GEARS.get(field.gear or '')} ", "purple"),
        (field.pushers, "[]", "purple"),
        (field.flamer, "^^", "orange"),
        (field.repair, "+" * field.repair, "green"),
        (field.water, "≈≈" if field.harm else "~~", "blue"),
        (field.harm or field.radiation, "!!", "gold"),
        (field.beams, "::", "red"),
    )
    text, colour = next((look[1:] for look in looks if look[0]), ("·", "muted"))
    return TerminalCell(text.ljust(2), colour)
