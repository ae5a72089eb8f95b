"""Where the hexes lie in a picture."""

import pytest

from arena.games.skyport.model.hexes import step
from arena.games.skyport.view import board_shapes

TILES = ("SGG", "GRG", "GGS")


@pytest.mark.parametrize(
    ("direction", "offset"),
    [("up", (0, -1.04)), ("left-down", (-0.9, 0.52)), ("right-down", (0.9, 0.52))],
)
def test_a_direction_points_where_its_name_says(direction, offset):
    board = board_shapes.BoardShapes(TILES)
    (x0, y0), (x1, y1) = board.centre_of((1, 1)), board.centre_of(step((1, 1), direction))
    assert (x1 - x0, y1 - y0) == pytest.approx(offset)


def test_void_corners_are_cropped():
    assert board_shapes.visible_ranges(("SGV", "GRG", "VGS")) == (range(-1, 2), range(5))
