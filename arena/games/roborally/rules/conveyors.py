"""Belts and pushers. Each stage gathers its moves first, and then makes them all at once."""

from itertools import combinations

import msgspec

from arena.games.roborally.model.board import Field
from arena.games.roborally.model.messages import Direction
from arena.games.roborally.model.robot import Robot
from arena.games.roborally.rules.floor_state import Floor
from arena.games.roborally.rules.moves import hit_wall


class _Move(msgspec.Struct, eq=False):
    robot: Robot
    source: Field
    way: Direction
    target: Field | None
    rotation: str | None = None


def run_express_belts(floor: Floor) -> None:
    _run_belts(floor, express_only=True)


def run_belts(floor: Floor) -> None:
    _run_belts(floor, express_only=False)


def _run_belts(floor: Floor, *, express_only: bool) -> None:
    moves = []
    for robot in floor.robots:
        if (field := robot.field) and (belt := field.belt) and (belt.express or not express_only):
            way = belt.direction
            moves.append(_Move(robot, field, way, field.neighbours[way], field.curve))
    if moves:
        _move_together(floor, _uncontested(moves))


def run_pushers(floor: Floor) -> None:
    moves = []
    for robot in floor.robots:
        if (field := robot.field) and field.pushers:
            for way, phases in field.pushers:
                if floor.phase in phases:
                    moves.append(_Move(robot, field, way, field.neighbours[way]))
    if moves:
        moves = _uncontested(moves)
        _move_together(floor, _with_rows(floor, moves) if floor.pushes_rows else moves)


def _uncontested(moves: list[_Move]) -> list[_Move]:
    """Without those that share a target or a robot, or that would swap two robots."""
    if len(moves) < 2:
        return moves
    contested = {move for pair in combinations(moves, 2) if _clash(*pair) for move in pair}
    return [move for move in moves if move not in contested]


def _clash(one: _Move, other: _Move) -> bool:
    return (
        one.source is other.source
        or (one.target is other.target and one.target is not None)
        or (one.target is other.source and other.target is one.source)
    )


def _with_rows(floor: Floor, moves: list[_Move]) -> list[_Move]:
    """Each move shoves the robots before it that have none. A row is cancelled as a whole."""
    moving = {move.source for move in moves}
    rows = [[move] for move in moves]
    for row in rows:
        way = row[0].way
        for field in row[0].source.ahead(way):
            if field in moving or field not in floor.occupants:
                break
            row.append(_Move(floor.occupants[field], field, way, field.neighbours[way]))
    allowed = set(_uncontested([move for row in rows for move in row]))
    return [move for row in rows if allowed.issuperset(row) for move in row]


def _move_together(floor: Floor, moves: list[_Move]) -> None:
    # A move that fails holds up the one behind it. What is left moves, even a full loop.
    free = {move.source: move for move in moves if move.way not in move.source.walls}
    occupants = floor.occupants
    while held := [s for s, m in free.items() if m.target in occupants and m.target not in free]:
        for source in held:
            del free[source]

    for move in moves:
        floor.touch(move.source)
    for move in free.values():
        floor.lift(move.robot)
        if move.rotation:
            floor.rotate(move.robot, move.rotation)
            floor.tell(move.rotation, move.robot)
    for move in free.values():
        floor.tell("ROBOT_MOVED", move.robot, move.way)
        if move.target:
            floor.place(move.robot, move.target)
        else:
            floor.destroy(move.robot)
    for move in moves:
        if move.way in move.source.walls:
            hit_wall(floor, move.robot, move.source, move.way)
        else:
            floor.touch(move.target)
