"""The mine modes. The recorded cases cover mines that act as walls."""

import pytest

from arena.games.robotrace.model.events import Scrambled
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.terrain import distance, reachable
from tests.games.robotrace.boards import drive, race_on, robot

YARD = """
    .#.......#
    ..#.#.#...
    .#..#..#..
    .#A&.B#..C
    .##..$#...
    ...#&#....
    #.#...#..#
    .#..#....#
"""


def test_a_damage_mine_hurts_once_and_cancels_nothing():
    race = race_on("A&..", mine_mode="damage")
    assert drive(race, "right right left") == [["Done"] * 3]
    assert robot(race) == ((1, 0), 75, 94)
    assert race.frame().mines == []


def test_a_damage_mine_can_leave_a_robot_too_weak_to_go_on():
    race = race_on("A&&&.", mine_mode="damage")
    assert drive(race, "right " * 4) == [["Done"] * 3 + ["OutOfHealth"]]


@pytest.mark.parametrize("mode", ["damage", "scramble"])
def test_robots_that_crash_over_a_mine_leave_it_there(mode):
    race = race_on("A&B", mine_mode=mode)
    assert drive(race, "right", "left") == [["CrashPlayer"]] * 2
    assert race.frame().mines == [(1, 0, 4)]


def test_a_mine_at_the_far_end_of_the_integers_costs_what_the_robot_has():
    race = race_on("A.", charge_invalid_actions=True)
    race.play({0: Orders(mines=((10**9, 0),))})
    assert (robot(race)[2], race.frame().mines) == (9, [])


@pytest.mark.parametrize("seed", range(8))
def test_a_scramble_mine_shuffles_its_surroundings(seed):
    race = race_on(YARD, seed, mine_mode="scramble")
    world, before = race.world, race.world.rows
    (event,) = [e for e in race.play({0: Orders(("right",))}) if isinstance(e, Scrambled)]

    board = [(x, y) for y in range(world.height) for x in range(world.width)]
    changed = [(x, y) for x, y in board if world.rows[y][x] != before[y][x]]
    assert max(distance(field, (3, 3)) for field in changed) == 3
    assert robot(race)[1:] == (100, 99)
    assert robot(race, 2)[0] == (9, 3)
    assert list(world.mines) == [(4, 5)]
    assert list(world.pots.values()) == [101]
    assert set(world.pots) <= set(reachable(world.rows, robot(race)[0]))
    assert (event.left, event.bottom) == (0, 0)
    assert event.ground == [row[:7] for row in world.rows[:7]]
    assert (event.robots, event.pots) == ([one.field for one in world.robots], list(world.pots))


def test_no_scramble_happens_if_no_try_reaches_a_pot():
    race = race_on("A&.#.#$", mine_mode="scramble")
    drive(race, "right")
    assert (race.world.rows, robot(race)[0], race.world.mines) == (("...#.#.",), (1, 0), {})
