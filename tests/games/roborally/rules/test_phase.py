"""What the recorded turns leave out: magross/RoboRally's bugs, and board-game pushing."""

import pytest

from arena.games.roborally.formats.board_text import parse_board
from arena.games.roborally.rules.forecast import forecast
from tests.games.roborally.game_helpers import card, view

both_pushing_rules = pytest.mark.parametrize("pushing", ["jar", "board-game"])


def after_phase(course, robots, action=None, pushing="board-game"):
    """Seat 0 plays the action, and the others stand still."""
    views = [view(seat, *robot) for seat, robot in enumerate(robots)]
    programs = {0: [card(action)]} if action else {len(robots): [card("BACK")]}
    return forecast(parse_board(course.split("|")), views, programs, pushing)


def positions(*arguments):
    return [robot.position for robot in after_phase(*arguments)]


@both_pushing_rules
def test_a_wall_on_an_occupied_field_blocks(pushing):
    assert positions("_ _[___W] _", [(0, 0, "e"), (1, 0)], "MOVE_2", pushing) == [(0, 0), (1, 0)]


@both_pushing_rules
@pytest.mark.parametrize("queue", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_a_queue_on_a_belt_moves_together(queue, pushing):
    moved = positions("Ce Ce Ce _", [(x, 0) for x in queue], None, pushing)
    assert moved == [(x + 1, 0) for x in queue]


def test_a_queue_behind_a_standing_robot_stays():
    assert positions("Ce Ce _ _", [(0, 0), (1, 0), (2, 0)]) == [(0, 0), (1, 0), (2, 0)]


def test_a_full_loop_turns():
    robots = after_phase("Ces Csw | Cne Cwn", [(0, 0), (1, 0), (1, 1), (0, 1)])
    assert [robot.position for robot in robots] == [(1, 0), (1, 1), (0, 1), (0, 0)]
    assert {robot.facing for robot in robots} == {"EAST"}


@both_pushing_rules
def test_a_queue_of_pushers_moves_together(pushing):
    assert positions("_[___PU1] _[___PU1] _", [(0, 0), (1, 0)], None, pushing) == [(1, 0), (2, 0)]


def test_three_moves_to_one_field_all_cancel():
    places = [(0, 1), (1, 0), (2, 1)]
    assert positions("_ Cs _ | Ce _ Cw", places) == places


def test_two_robots_carried_off_the_board_are_both_destroyed():
    assert [(r.position, r.health) for r in after_phase("Cn Cn", [(0, 0), (1, 0)])] == [
        (None, 0)
    ] * 2


@pytest.mark.parametrize(
    ("course", "others", "facing"),
    [
        ("Ce Csw _ | _ _ _", [], "EAST"),
        ("Ce[_W__] Csw _ | _ _ _", [], "NORTH"),
        ("Ce Csw Cw | _ _ _", [(2, 0)], "NORTH"),
        ("Ce Csw[__W_] _ | _ _ _", [(1, 0)], "NORTH"),
        ("CUe CUsw _ | _ _ _", [], "EAST"),
        ("CUe Csw _ | _ _ _", [], "NORTH"),
    ],
)
def test_a_curve_turns_only_a_robot_that_is_carried(course, others, facing):
    assert after_phase(course, [(0, 0), *others])[0].facing == facing


def test_board_lasers_fire_in_reading_order():
    # The beam from the top destroys the robot at the crossing, so the one from the left passes.
    robots = after_phase("_ _[L___] _ | _[___L] _ _ | _ _ _", [(1, 1, "w", 1), (2, 1), (1, 2, "s")])
    assert [robot.health for robot in robots] == [0, 9, 10]


def test_the_lasers_of_one_field_fire_from_the_north_clockwise():
    robots = after_phase("_[L__L] _ | _ _", [(0, 0, "n", 1), (1, 0), (0, 1, "s")])
    assert [robot.health for robot in robots] == [0, 9, 10]


@pytest.mark.parametrize(
    ("course", "facing", "action", "board_game", "jar"),
    [
        ("_ _ _ _ _", "e", "MOVE_2", [2, 3, 4], [0, 1, 2]),
        ("_ _ _ _[_W__]", "e", "MOVE_3", [1, 2, 3], [0, 1, 2]),
        ("_ _ _ _", "w", "BACK", [1, 2, 3], [0, 1, 2]),
        ("_ _ _ P", "e", "MOVE_1", [1, 2, None], [0, 1, 2]),
        ("_ _ _", "e", "MOVE_2", [2, None, None], [0, 1, 2]),
        ("_[___PU1] _ _ _", "n", None, [1, 2, 3], [0, 1, 2]),
        ("_[___PU1] _ _", "n", None, [1, 2, None], [0, 1, 2]),
        ("_[___PU1] _ _[_W__] _", "n", None, [0, 1, 2], [0, 1, 2]),
        ("_[___PU1] _[___W] _ _", "n", None, [0, 1, 2], [0, 1, 2]),
        ("_[___PU1] _ _[___PU1] _", "n", None, [1, 2, 3], [0, 1, 3]),
        ("_[_PU1__] _ _ _", "n", None, [None, 1, 2], [None, 1, 2]),
        ("Ce _ _ _", "n", None, [0, 1, 2], [0, 1, 2]),
    ],
)
def test_a_row_of_three(course, facing, action, board_game, jar):
    for pushing, expected in (("board-game", board_game), ("jar", jar)):
        found = positions(course, [(0, 0, facing), (1, 0), (2, 0)], action, pushing)
        assert [position and position[0] for position in found] == expected


def test_rows_that_pushers_shove_against_each_other_stay():
    places = [(x, 0) for x in range(4)]
    assert positions("_[___PU1] _ _ _[_PU1__]", places) == places


def test_crossing_rows_stay_whole():
    places = [(0, 1, "w"), (1, 1), (2, 1), (1, 0)]
    moved = positions("_ _[PU1___] _ _ | _[___PU1] _ _ _ | _ _ _ _", places)
    assert moved == [place[:2] for place in places]


def test_the_far_end_of_a_pushed_row_takes_a_checkpoint():
    robots = after_phase("_ _ _ CP1 CP2", [(0, 0, "e"), (1, 0), (2, 0)], "MOVE_1")
    assert (robots[2].progress, robots[2].archive) == (1, (3, 0))


def test_a_forecast_repairs_only_after_the_fifth_phase():
    board, robots, program = parse_board(["U"]), [view(0, 0, 0, "n", 5)], [card("ROTATE_LEFT")]
    healths = [forecast(board, robots, {0: program}, "jar", phase)[0].health for phase in (4, 5)]
    assert healths == [5, 7]
    with pytest.raises(ValueError, match="not 5 to 6"):
        forecast(board, robots, {0: program * 2}, "jar", 5)
