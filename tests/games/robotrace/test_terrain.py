import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.dice import Dice
from arena.games.robotrace.box import BOX
from arena.games.robotrace.settings import RaceSettings
from arena.games.robotrace.terrain import random_rows, reachable


def is_connected(rows):
    empty = [(x, y) for y, row in enumerate(rows) for x, symbol in enumerate(row) if symbol == "."]
    return set(reachable(rows, empty[0])) == set(empty)


def test_reachable_passes_diagonally_but_not_through_walls():
    assert list(reachable([".##.", "#.#."], (0, 0))) == [(0, 0), (1, 1)]


@given(st.integers(1, 10), st.integers(1, 10), st.floats(0, 0.4), st.integers(0, 10**6))
def test_a_random_map_is_connected(width, height, density, seed):
    rows = random_rows(width, height, density, random.Random(seed).random)
    assert [len(row) for row in rows] == [width] * height
    assert is_connected(rows)


@pytest.mark.parametrize(("width", "height"), [(30, 30), (400, 4), (150, 150)])
def test_a_large_map_is_connected_and_keeps_its_density(width, height):
    rows = random_rows(width, height, 0.4, random.Random(1).random)
    assert is_connected(rows)
    assert "".join(rows).count("#") / (width * height) == pytest.approx(0.4, abs=0.04)


def test_the_seed_decides_the_map():
    def made(seed):
        return BOX.game.make_map(RaceSettings(width=9, height=5), 2, Dice(seed))

    assert made(1) == made(1) != made(2)


@pytest.mark.parametrize("name", ["braid", "caves", "duel", "plaza", "rooms"])
def test_a_bundled_map_is_connected(name):
    assert is_connected(BOX.read_map(name, pytest.fail).split())
