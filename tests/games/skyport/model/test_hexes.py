"""The neighbours of a hex, and the edge of the board."""

from arena.games.skyport.bot import (
    DIRECTIONS,
    neighbours,
    paths,
    step,
    tile_at,
)

OPEN = ("G" * 15,) * 15


def test_neighbours_go_clockwise_from_up():
    assert neighbours((1, 1)) == [(0, 0), (0, 1), (1, 2), (2, 2), (2, 1), (1, 0)]
    assert neighbours((1, 1)) == [step((1, 1), direction) for direction in DIRECTIONS]


def test_nothing_wraps_round_the_edge():
    assert [tile_at(OPEN, place) for place in [(-1, 0), (0, 15), (14, 14)]] == [None, None, "G"]
    assert list(paths(OPEN, (0, 0), limit=1)) == [(0, 0), (0, 1), (1, 1), (1, 0)]
