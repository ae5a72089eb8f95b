"""Scenario files, and the three spellings of a board."""

import copy
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.errors import InputError
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.board_text import MAX_SIDE, board_rows, parse_board
from arena.games.roborally.formats.scenario import parse_scenario, scenario_text
from tests.support import CASES, ROOT, arena_command

YARD = """\
Name: Yard
Description: Zwei Wege, eine Tür.
Author: Zoë
Min. Players: 1
Max. Players: 2
Difficulty: Easy
Length: Short
Course:
_[_ _ _ (W L)] CP1 (Cs CR3) En[_ (W PU24) _ _]
R SP1 SP2 _[_ W W _]
"""
FORMATS = {
    "file": "Cn[(W L) _ _ W] (Cnew CR15) F24 F12345[W L (W PU24) PU1]",
    "documented": "Cn[(W L)__W] (Cnew CR15) F24 F12345[WL(W PU24)PU1]",
    "jar": "Cns[(WL)__W] (Cnew CR15) FF24 F[WL(WPU24)PU1]",
}


@pytest.mark.parametrize("written", FORMATS.values())
def test_each_format_gives_the_same_board(written):
    board = parse_board([written])
    assert {board_format: board_rows(board, board_format)[0] for board_format in FORMATS} == FORMATS


def test_origins_and_phases_are_sorted_and_empty_borders_dropped():
    assert board_rows(parse_board(["Cnwe[____] CR51 (_ R)"]), "jar") == ["Cnew CR15 R"]


def test_a_board_answers_questions():
    board = parse_scenario(YARD).board
    assert (board.width, board.height) == (4, 2)
    assert (board.checkpoints, board.starts) == (((1, 0),), ((1, 1), (2, 1)))
    assert ((3, 1) in board, (4, 1) in board, len(list(board))) == (True, False, 8)
    assert [board.step((0, 0), direction) for direction in ("WEST", "NORTH", "EAST")] == [
        (0, 0),
        None,
        (1, 0),
    ]
    assert (board[3, 0].belt.express, board[2, 0].crusher) == (True, {3})
    assert board[3, 0].pushers == (("WEST", {2, 4}),)


def test_the_largest_board_can_be_copied():
    board = parse_board(["_ " * MAX_SIDE] * MAX_SIDE)
    assert copy.deepcopy(board) == board


def place(words):
    return st.lists(words, max_size=3).map(lambda group: f"({' '.join(group)})" if group else "_")


PHASES = st.text("12345", max_size=5)
BELT = st.builds(
    "{}{}".format, st.sampled_from(["C", "E", "CU", "DC"]), st.text("nesw", min_size=1, max_size=5)
)
OTHER = st.sampled_from(["_", "P", "R", "U", "Gl", "Gr", "Gt", "WA", "DW", "RW", "RA"])
CENTRE = OTHER | BELT | st.builds("({} {}{})".format, BELT, st.sampled_from(["CR", "F"]), PHASES)
BORDER = place(st.sampled_from("WLS") | PHASES.map("PU{}".format))
FIELD = st.builds("{}[{} {} {} {}]".format, CENTRE, BORDER, BORDER, BORDER, BORDER)


@given(st.lists(st.tuples(FIELD, FIELD).map(" ".join), min_size=1, max_size=2))
def test_any_board_survives_each_format(rows):
    board = parse_board(rows)
    for board_format in FORMATS:
        assert parse_board(board_rows(board, board_format)) == board


@given(
    st.integers(0, len(YARD)), st.integers(0, 3), st.text("_()[]|: \nWLPUCS12nx\xb2", max_size=4)
)
def test_a_damaged_file_is_refused_or_survives_tidying(at, cut, text):
    try:
        scenario = parse_scenario(YARD[:at] + text + YARD[at + cut :])
    except InputError as error:
        assert "\n" not in error.problem
    else:
        assert parse_scenario(scenario_text(scenario)) == scenario


HEAD, COURSE = YARD.split("Course:\n")


@pytest.mark.parametrize(
    "saved",
    [
        YARD.encode("utf-8-sig"),
        YARD.encode("utf-16"),
        YARD.replace("\n", "\r\n").encode("cp1252"),
        YARD.replace("\n", " \n\n  ").encode(),
        YARD.replace(" ", "\t").encode(),
        YARD.replace("Min. Players:", "min players :").replace("Easy", "EASY").encode(),
        YARD.replace("Wege, ", "Wege,\n").encode(),
        YARD.replace("]\n", "] |\n").encode(),
        YARD.replace("Author: Zoë", "\x1b[1mAuthor: Zoë\x1b[0m").encode(),
        f"Course:\n{COURSE}Width: 99\n{HEAD}".encode(),
    ],
    ids=range(10),
)
def test_a_file_as_people_save_it(saved):
    Path("yard.txt").write_bytes(saved)
    assert BOX.read_map("yard.txt", pytest.fail) == YARD


def test_texts_stay_one_part_of_one_line():
    scenario = parse_scenario(YARD.replace("Zwei Wege", "a | b\nNote: \x1b[2J"))
    assert scenario.description == r"a / b Note: \x1b[2J, eine Tür."


def test_only_a_name_and_a_course_are_needed():
    scenario = parse_scenario("Name: Short\nCourse: SP1 SP2 CP1")
    assert (scenario.min_players, scenario.max_players, scenario.difficulty) == (1, 2, "MEDIUM")


@pytest.mark.parametrize(
    ("old", "new", "line", "problem"),
    [
        ("W W _]", "W X _]", 10, "field 4, '_[_ W X _]': 'X' is not an element on a border"),
        ("W W _]", "W W]", 10, "field 4, '_[_ W W]': it has 3 borders"),
        ("W W _]", "W W _", 10, "field 4, '_[_': write a centre, then any borders"),
        ("R SP1", "W SP1", 10, "field 1, 'W': 'W' is not an element in the centre"),
        ("R SP1", "C SP1", 10, "C must be followed by a direction"),
        ("R SP1", "(Cn Ee) SP1", 10, "two elements of one kind"),
        ("R SP1", "R (SP1 P)", 10, "cannot lie in a pit"),
        ("R SP1", "SP1", 10, "this row has 3 fields and others have 4"),
        ("CR3", "CR6", 9, "CR must be followed by phases from 1 to 5"),
        ("(W L)", "(" + "L" * 9 + ")", 9, "the limit is 8 elements on a border"),
        ("CP1", "CP2", 9, "field 2: CP2 comes without CP1"),
        ("SP2", "SP1", 10, "field 3: SP1 appears twice"),
        ("CP1", "_", 8, "the course has no CP1"),
        ("SP2", "_", 5, "1 start point for 2 players"),
        ("Players: 2", "Players: 9", 5, "Use a number from 1 to 8"),
        ("Players: 1", "Players: 3", 4, "Use a number from 1 to 2"),
        ("Easy", "Hard", 6, "Use one of Easy, Medium, Expert"),
        ("Length", "Lenght", 7, "Did you mean 'Length'?"),
        ("Author", "Name", 3, "'Name' is given twice"),
        ("Name: Yard", "Yard", 1, "begins with a key"),
        ("Name: Yard", "Name:", None, "has no name"),
        ("Course:\n" + COURSE, "", None, "has no 'Course:' line"),
        (COURSE, "", None, "the course is empty"),
        (COURSE, "_ " * 51, 9, "larger than 50 fields"),
        (COURSE, "_\n" * 51, 59, "larger than 50 fields"),
        (COURSE, ("_[(W L L L)(W L L L)__] " * 50 + "\n") * 50, None, "limit of 50,000 characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_refused_with_its_line(old, new, line, problem):
    with pytest.raises(InputError) as refusal:
        parse_scenario(YARD.replace(old, new))
    assert problem in refusal.value.problem
    assert refusal.value.line == line


def test_the_command_names_the_file_the_line_and_the_field():
    Path("bad.txt").write_text(YARD.replace("CR3", "XX"), "utf-8")
    done = arena_command("run", "roborally", "--scenario", "bad.txt")
    assert done.returncode == 2
    assert "bad.txt, line 9: field 3" in done.stderr


@pytest.mark.parametrize("name", ["Cannery Row", "RiskyExchange", "Test", "WhirlwindTour"])
def test_the_scenarios_of_magross_roborally_load(name):
    path = CASES.parent / "maps" / "roborally" / f"{name}.txt"
    if not path.exists():
        pytest.skip("magross/RoboRally's scenarios are not part of the project")
    board = parse_scenario(BOX.read_map(str(path), pytest.fail)).board
    assert (board.width, board.height) == (16 if name == "Test" else 12, 16)


def test_the_manuals_example_loads():
    page = (ROOT / "docs/roborally/scenarios.md").read_text("utf-8")
    board = parse_scenario(page.split("```")[1].removeprefix("text")).board
    assert (board.checkpoints, board[1, 1].curve) == (((2, 2), (1, 0)), "ROTATE_RIGHT")


def test_an_endless_row_is_refused_before_its_fields_are_read():
    with pytest.raises(InputError, match="line 3: the course takes more than the limit"):
        parse_scenario(f"Name: a\nCourse:\n_[{'W' * 50_000}]")
    assert parse_scenario(f"Name: a\nCourse:\nSP1{' ' * 60_000}CP1").board.width == 2
