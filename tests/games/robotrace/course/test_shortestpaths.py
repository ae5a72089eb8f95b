"""APBC's path finder, compared with a naive search."""

import random
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.games.robotrace.course.game_utils import (
    Map,
    TileStatus,
)
from arena.games.robotrace.course.shortestpaths import AllShortestPaths
from tests.games.robotrace.statuses import board, make_updater, observation

Unknown, Empty, Wall, Mine = TileStatus


@st.composite
def mazes(draw):
    width, height = draw(st.integers(1, 7)), draw(st.integers(1, 7))
    row = st.text("#._&", min_size=width, max_size=width)
    rows = draw(st.lists(row, min_size=height, max_size=height))
    return rows, (draw(st.integers(0, width - 1)), draw(st.integers(0, height - 1)))


def are_neighbours(a, b):
    return max(abs(a[0] - b[0]), abs(a[1] - b[1])) == 1


def naive_steps(rows, sink):
    steps = {sink: 0}
    fields = product(range(len(rows[0])), range(len(rows)))
    unreached = {(x, y) for x, y in fields if rows[y][x] != "#"} - {sink}
    while near := {f for f in unreached if any(are_neighbours(f, g) for g in steps)}:
        steps |= dict.fromkeys(near, max(steps.values()) + 1)
        unreached -= near
    return steps


@given(mazes())
def test_paths_agree_with_a_naive_search(maze):
    rows, sink = maze
    fields = list(product(range(len(rows[0])), range(len(rows))))
    open_fields = [(x, y) for x, y in fields if rows[y][x] != "#"]
    steps = naive_steps(rows, sink)

    paths = AllShortestPaths(sink, board(*rows))
    assert paths.dist.shape == paths.wallmap.shape == (paths.width, paths.height)
    for field in fields:
        assert paths.dist[field] == steps.get(field, -1)
        assert paths.wallmap[field] == (field not in open_fields)
        for path in (paths.shortestPathFrom(field), paths.randomShortestPathFrom(field)):
            assert len(path) == steps.get(field, 0) and path[:1] in ([], [field])
            assert all(are_neighbours(*pair) for pair in pairwise([*path, sink]))
            assert set(path) <= set(open_fields)


def test_cached_distances_follow_the_map_and_survive_a_bot_that_overwrites_them():
    dice = random.Random(1)
    boards = [Map(4, 3), Map(3, 4)]  # the same number of fields
    for _ in range(300):
        made = dice.choice(boards)
        if dice.random() < 0.3:
            made[dice.randrange(3), dice.randrange(3)].status = dice.choice([Wall, Empty])
        sink = dice.choice([(0, 0), (2, 1)])
        steps = naive_steps(str(made).replace(" ", "").split()[::-1], sink)
        paths = AllShortestPaths(sink, made)
        wanted = [[steps.get((x, y), -1) for y in range(made.height)] for x in range(made.width)]
        assert paths.dist.tolist() == wanted
        assert paths.dist.dtype == np.int64 and paths.dist.flags.c_contiguous
        paths.dist[:] = 99
        paths.wallmap[:] = True


def test_paths_follow_edited_distances():
    paths = AllShortestPaths((3, 1), Map(4, 3))
    paths.dist[1, 0] = -1
    assert paths.shortestPathFrom((0, 0)) == [(0, 0), (1, 1), (2, 1)]


def test_ties_go_to_the_first_neighbour():
    paths = AllShortestPaths((3, 1), Map(4, 3))
    around = [(1, 0), (1, 2), (0, 1), (0, 0), (0, 2), (2, 1), (2, 0), (2, 2)]
    assert list(paths.nonWallNeighborsIter((1, 1))) == around
    assert paths.shortestPathFrom((0, 0)) == [(0, 0), (1, 0), (2, 0)]


def test_random_paths_follow_the_global_generator():
    paths = AllShortestPaths((3, 1), Map(4, 3))
    for seed in range(10):
        random.seed(seed)
        step = random.Random(seed).choice([(2, 1), (2, 0), (2, 2)])
        assert paths.randomShortestPathFrom((1, 1)) == [(1, 1), step]


def test_a_path_to_a_wall_ends_beside_it():
    assert AllShortestPaths((2, 0), board("..#")).shortestPathFrom((0, 0)) == [(0, 0), (1, 0)]


def test_distances_follow_an_edited_wallmap():
    seen = make_updater().update(observation()).map
    paths = AllShortestPaths((4, 3), seen)
    assert (paths.sink, paths.map, paths.dist[1, 1]) == ((4, 3), seen, 3)
    assert np.argwhere(paths.wallmap).tolist() == [[0, 0], [2, 2]]
    paths.wallmap[3, :] = True
    paths._calcDistances()
    assert paths.dist[1, 1] == -1


def test_the_sink_must_be_a_tuple():
    with pytest.raises(AssertionError):
        AllShortestPaths([0, 0], Map(2, 2))
