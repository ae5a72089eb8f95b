import random
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.dice import Dice
from arena.games.robotrace.box import BOX
from arena.games.robotrace.course.game_utils import Map
from arena.games.robotrace.model import terrain
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import random_rows, reachable


def is_connected(rows):
    empty = [(x, y) for y, row in enumerate(rows) for x, symbol in enumerate(row) if symbol == "."]
    return bool(empty) and set(reachable(rows, empty[0])) == set(empty)


def draw(width, height, density, chance):
    return [
        "".join("#" if chance() < density else "." for _ in range(width)) for _ in range(height)
    ]


def first_connected(*arguments):
    while not is_connected(rows := draw(*arguments)):
        pass
    return rows


def test_a_map_is_connected_if_every_empty_field_is_reachable():
    dice, results = random.Random(1), []
    for _ in range(500):
        width, height = dice.choice([1, 2, 5, 9, 70]), dice.randint(1, 9)
        rows = draw(width, height, dice.choice([0, 0.2, 0.4, 0.6, 1]), dice.random)
        results.append(is_connected(rows))
        assert terrain.is_connected(rows) == results[-1], rows
    assert 100 < sum(results) < 400


@pytest.mark.parametrize(("width", "height"), [(1, 6), (2, 14), (5, 25), (16, 16), (20, 3)])
def test_a_map_is_the_first_connected_one_that_is_drawn(width, height):
    for seed in range(12):
        dice, plain = Dice(seed), Dice(seed)
        made = BOX.game.make_map(RaceSettings(width=width, height=height), 2, dice)
        wanted = first_connected(width, height, 0.4, lambda d=plain: d.below(10**6) / 10**6)
        assert (made.split(), dice.below(10**9)) == (wanted, plain.below(10**9))

        random.seed(seed)
        made, plain = Map.makeRandom(width, height, 0.4), random.Random(seed)
        wanted = first_connected(width, height, 0.4, plain.random)
        assert str(made).replace(" ", "").split()[::-1] == wanted
        assert random.random() == plain.random()


def test_a_map_that_was_connected_by_removing_walls_never_changes():
    """A seed must give the match that it always gave."""
    made = BOX.game.make_map(RaceSettings(width=400, height=5), 2, Dice(1))
    assert zlib.crc32(made.encode()) == 783186441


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
