"""Jumps and endless lists. The recorded cases cover ordinary moves."""

import pytest

from arena.games.robotrace.model.messages import MAX_MOVES
from tests.games.robotrace.boards import drive, race_on, robot


@pytest.mark.parametrize(
    ("picture", "moves", "results", "after"),
    [
        ("A#..", "right right", "Jumped", ((2, 0), 100, 94)),
        ("A#..", "right right right", "Jumped Done", ((3, 0), 100, 92)),
        ("A#.#.", "right right right right", "Jumped Jumped", ((4, 0), 100, 87)),
        ("A.. .#. ...", "up_right up_right", "Jumped", ((2, 2), 100, 94)),
        ("A#$.", "right right", "Jumped", ((2, 0), 100, 195)),
        ("A...", "right right", "Done Done", ((2, 0), 100, 97)),
        ("A#..", "right", "CrashWall", ((0, 0), 75, 99)),
        ("A#..", "right left", "CrashWall Cancelled", ((0, 0), 75, 97)),
        (".A#", "right right", "CrashWall Cancelled", ((1, 0), 75, 97)),
        ("A&..", "right right", "CrashWall Cancelled", ((0, 0), 75, 97)),
        ("A##.", "right right", "CrashWall", ((0, 0), 75, 94)),
        ("A#&.", "right right", "CrashWall", ((0, 0), 75, 94)),
        ("A#B.", "right right", "CrashPlayer", ((0, 0), 85, 94)),
    ],
)
def test_jumps(picture, moves, results, after):
    race = race_on(picture, allow_jumps=True, health_per_player_crash_random=0)
    assert drive(race, moves) == [results.split()]
    assert robot(race) == after


def test_jumps_are_off_by_default():
    assert drive(race_on("A#."), "right right") == [["CrashWall", "Cancelled"]]


@pytest.mark.parametrize(("gold", "result"), [(6, "Jumped"), (5, "CrashWall")])
def test_a_jump_needs_five_gold_after_its_action(gold, result):
    race = race_on("A#.", allow_jumps=True, initial_gold_per_player=gold - 1)
    assert drive(race, "right right")[0][0] == result


def test_robots_cannot_swap_by_jumping():
    race = race_on("A#B", allow_jumps=True)
    assert drive(race, "right right", "left left") == [["CrashPlayer"], ["CrashPlayer"]]


def test_the_longest_list_costs_what_the_robot_has():
    race = race_on("A.#$")
    (results,) = drive(race, "right left " * (MAX_MOVES // 2))
    assert results == ["Done"] * 13 + ["OutOfGold"] + ["Cancelled"] * (MAX_MOVES - 14)
    assert robot(race) == ((1, 0), 100, 9)
