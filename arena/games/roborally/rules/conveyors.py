"""Belts and pushers. Each stage gathers its moves first, and then makes them all at once."""

from itertools import combinations

import msgspec

from arena.games.roborally.model.board import Field
from arena.games.roborally.model.messages import Direction
from arena.games.roborally.model.robot import Robot
from arena.games.roborally.rules.floor_state import FloorState
from arena.games.roborally.rules.moves import hit_wall


class _Move(msgspec.Struct, eq=False):
    robot: Robot
    source: Field
    direction: Direction
    target: Field | None
    rotation: str | None = None


def run_express_belts(floor: FloorState) -> None:
    _run_belts(floor, express_only=True)


def run_belts(floor: FloorState) -> None:
    _run_belts(floor, express_only=False)


def _run_belts(floor: FloorState, *, express_only: bool) -> None:
    moves = []
    for robot in floor.robots:
        if (field := robot.field) and (belt := field.belt) and (belt.express or not express_only):
            direction = belt.direction
            moves.append(_Move(robot, field, direction, field.neighbours[direction], field.curve))
    if moves:
        _move_together(floor, _uncontested(moves))


def run_pushers(floor: FloorState) -> None:
    moves = []
    for robot in floor.robots:
        if (field := robot.field) and field.pushers:
            for direction, phases in field.pushers:
                if floor.phase in phases:
                    moves.append(_Move(robot, field, direction, field.neighbours[direction]))
    if moves:
        moves = _uncontested(moves)
        _move_together(floor, _with_rows(floor, moves) if floor.pushes_rows else moves)


def _uncontested(moves: list[_Move]) -> list[_Move]:
    """Drop the moves that share a target or a robot, or that would swap two robots."""
    if len(moves) < 2:
        return moves
    contested = {move for pair in combinations(moves, 2) if _conflict(*pair) for move in pair}
    return [move for move in moves if move not in contested]


def _conflict(first: _Move, second: _Move) -> bool:
    return (
        first.source is second.source
        or (first.target is second.target and first.target is not None)
        or (first.target is second.source and second.target is first.source)
    )


def _with_rows(floor: FloorState, moves: list[_Move]) -> list[_Move]:
    """A move also pushes the standing robots in front of it. A blocked row does not move at all."""
    moving = {move.source for move in moves}
    rows = [[move] for move in moves]
    for row in rows:
        direction = row[0].direction
        for field in row[0].source.ahead(direction):
            if field in moving or field not in floor.occupants:
                break
            row.append(_Move(floor.occupants[field], field, direction, field.neighbours[direction]))
    allowed = set(_uncontested([move for row in rows for move in row]))
    return [move for row in rows if allowed.issuperset(row) for move in row]


def _move_together(floor: FloorState, moves: list[_Move]) -> None:
    # A move that fails blocks the one behind it. All other moves happen, even in a full loop.
    free = {move.source: move for move in moves if move.direction not in move.source.walls}
    occupants = floor.occupants
    while blocked := [s for s, m in free.items() if m.target in occupants and m.target not in free]:
        for source in blocked:
            del free[source]

    for move in moves:
        floor.touch(move.source)
    for move in free.values():
        floor.lift(move.robot)
        if move.rotation:
            floor.rotate(move.robot, move.rotation)
            floor.record_effect(move.rotation, move.robot)
    for move in free.values():
        floor.record_effect("ROBOT_MOVED", move.robot, move.direction)
        if move.target:
            floor.place(move.robot, move.target)
        else:
            floor.destroy(move.robot)
    for move in moves:
        if move.direction in move.source.walls:
            hit_wall(floor, move.robot, move.source, move.direction)
        else:
            floor.touch(move.target)
