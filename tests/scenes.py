"""Finds things among the shapes of a scene."""

from arena.contract.scene_player import every_shape
from arena.core.drawing.shapes import Piece, Text


def texts(shapes):
    return [shape.text for shape in every_shape(shapes) if isinstance(shape, Text)]


def pieces(shapes):
    """Where the named ones are."""
    return {s.name: (s.x, s.y) for s in every_shape(shapes) if isinstance(s, Piece) and s.name}
