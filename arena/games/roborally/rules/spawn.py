"""Where a robot may enter the board, and which way it may face."""

from collections.abc import Container

from arena.games.roborally.model.board import DIRECTIONS, Field
from arena.games.roborally.model.messages import Direction, Position


def spawn_tiles(archive: Field, occupied: Container[Field]) -> tuple[Position, ...]:
    """The archive if it is free, or else the usable fields of the nearest ring that has any."""
    if archive not in occupied and not archive.pit:
        return (archive.position,)
    ring, seen = [archive], {archive}
    while ring:
        around = (near for field in ring for near in field.neighbours.values())
        ring = list(dict.fromkeys(near for near in around if near and near not in seen))
        seen.update(ring)
        free = (field for field in ring if field not in occupied and not field.pit)
        if usable := tuple(field.position for field in free if _open_directions(field, occupied)):
            return usable
    return ()


def spawn_directions(field: Field, occupied: Container[Field]) -> tuple[Direction, ...]:
    return _open_directions(field, occupied) or DIRECTIONS


def _open_directions(field: Field, occupied: Container[Field]) -> tuple[Direction, ...]:
    """The directions in which the robot would not face another one at close range."""
    around = field.neighbours.items()
    return tuple(
        direction for direction, near in around if direction in field.walls or near not in occupied
    )
