import io
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart

from arena.core.errors import InputError
from arena.tournament.gradebook.feedback_archive import feedback_archive
from arena.tournament.gradebook.filling import fill_gradebook
from arena.tournament.people.table import read_table
from arena.tournament.records import Origin, Student, Team
from arena.tournament.reports.feedback import feedback_name
from arena.tournament.storage.points_file import CoursePoints, TeamPoints, read_points
from tests.tournament.downloads.samples import CLASS
from tests.tournament.gradebook import exports

SAMPLE = Path(__file__).parents[2] / "samples" / "points-1"


def work(name, points, members=(), **known):
    return TeamPoints(Team(name, members), Origin(students=(Student(name, **known),)), points)


WORK = [work(p.name, points, id=str(p.id)) for p, points in zip(CLASS, (7.5, 3, 0), strict=True)]


def fill(text, *contests, encoding="utf-8", column=None, scale=False):
    Path("export.csv").write_bytes(text.replace("{}", "").encode(encoding))
    points = CoursePoints(8, {str(n): one for n, one in enumerate(contests or [WORK])})
    return fill_gradebook(points, read_table(Path("export.csv")), column, scale=scale)


def totals(book):
    return {one.row.number: one.points for one in book.grades}


@pytest.mark.parametrize(
    ("export", "encoding", "cells", "maximum"),
    [
        ("MOODLE", "utf-8", ["7.50", "3.00", "0.00"], 10),
        ("GERMAN", "cp1252", ['"7,50"', '"3,00"', '"0,00"'], 10),
        ("FINNISH", "utf-8", ['"7,50"', '"3,00"', '"0,00"'], 10),
        ("CANVAS", "utf-8", ["7.50", "3.00", "0.00"], 10),
        ("BLACKBOARD", "utf-16-le", ["7.5", "3", "0"], 10),
        ("BRIGHTSPACE", "utf-8", ["7.5", "3", "0"], 10),
        ("ILIAS", "cp1252", ["7,5", "3", "0"], None),
    ],
)
def test_only_the_grades_change(export, encoding, cells, maximum):
    text = getattr(exports, export)
    book = fill(text, encoding=encoding)
    assert book.content == text.format(*cells).encode(encoding)
    assert [row.student.name for row in book.no_submission] == ["Quinn Tóth"]
    assert (book.column.maximum, book.unmatched) == (maximum, [])


def test_a_short_row_gets_its_cell_and_an_old_grade_is_reported():
    book = fill("name,room,grade\nNora Quill\nOmar Reyes,,9")
    assert book.content == b"name,room,grade\nNora Quill,,7.5\nOmar Reyes,,3"
    assert [one.replaced for one in book.grades] == ["", "9"]
    assert book.unmatched == ["Pia Sato (4713)"]


def test_points_above_the_maximum_are_refused_or_scaled():
    text = exports.MOODLE.replace("10.00", "4.00")
    with pytest.raises(InputError, match=r"Nora Quill .* 7.5 points, but the maximum .* is 4"):
        fill(text)
    assert totals(fill(text, scale=True)) == {1: 3.75, 2: 1.5, 3: 0}


def test_one_of_several_columns_must_be_chosen():
    text = exports.CANVAS.replace("Current Score", "Quiz (5)")
    with pytest.raises(InputError, match=r"--column: 'Robot Race \(98765\)', 'Quiz \(5\)'"):
        fill(text)
    assert fill(text, column="robot race").column.number == 5
    with pytest.raises(InputError, match="no column 'ID'"):
        fill(text, column="ID")


def test_namesakes_get_nothing_by_name():
    book = fill("name,grade\nLi Wei,\nLi Wei,\n", [work("Li Wei", 5, id="1")])
    assert (book.grades, len(book.undecided), book.unmatched) == ([], 2, ["Li Wei (1)"])
    book = fill("name,grade\nLi Wei,\n", [work("Li Wei", 5, id="1"), work("Li Wei", 6, id="2")])
    assert (book.grades, len(book.undecided)) == ([], 1)


def test_a_namesake_with_another_id_is_another_person():
    book = fill(exports.CANVAS, [WORK[0], work("Omar Reyes", 5, id="17")])
    assert (totals(book), book.unmatched) == ({3: 7.5}, ["Omar Reyes (17)"])


def test_contests_add_up_although_their_ids_differ():
    second = [work("Nora Quill", 1, id="4712"), work("Omar Reyes", 2, id="4711")]
    assert totals(fill(exports.MOODLE, WORK, second)) == {1: 8.5, 2: 5, 3: 0}


def test_a_team_with_two_submissions_leaves_its_third_member_undecided():
    members = tuple(Student(p.name, p.email) for p in CLASS)
    book = fill(exports.MOODLE, [work("Nora Quill", 5, members), work("Omar Reyes", 6, members)])
    assert totals(book) == {1: 5, 2: 6}
    assert [row.student.name for row in book.undecided] == ["Pia Sato"]


def test_a_moodle_group_gives_each_member_the_grade_and_the_feedback():
    text = exports.MOODLE.replace("Status", "Group").replace("Submitted", "Rocket", 2)
    group = Origin(platform="moodle", id="4713", students=(Student("Rocket", id="4713"),))
    book = fill(text, [TeamPoints(Team("Rocket"), group, 4)])
    assert totals(book) == {1: 4, 2: 4}
    Path(feedback_name("Rocket")).write_text("Well done")
    archive = zipfile.ZipFile(io.BytesIO(feedback_archive(book, Path(), pytest.fail)))
    assert {name: archive.read(name) for name in archive.namelist()} == {
        "Nora Quill_4711_assignsubmission_file_/feedback.txt": b"Well done",
        "Omar Reyes_4712_assignsubmission_file_/feedback.txt": b"Well done",
    }


def test_a_workbook_keeps_its_other_cells_sheets_and_charts():
    book = openpyxl.Workbook()
    book.active.add_chart(BarChart())
    sheet = book.create_sheet("Class")
    for row in (["Name", "Points", "Twice"], ["Nora Quill", None, "=2*B2"], ["Omar Reyes", "?"]):
        sheet.append(row)
    book.save("export.xlsx")
    points, table = CoursePoints(8, {"race": WORK}), read_table(Path("export.xlsx"))
    filled = io.BytesIO(fill_gradebook(points, table).content)
    rows = list(openpyxl.load_workbook(filled)["Class"].values)
    assert rows[1:] == [("Nora Quill", 7.5, "=2*B2"), ("Omar Reyes", 3, None)]
    with zipfile.ZipFile("export.xlsx") as old, zipfile.ZipFile(filled) as new:
        changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed == {"xl/workbook.xml", "xl/worksheets/sheet2.xml"}
    with pytest.raises(InputError, match="C2 has a formula"):
        fill_gradebook(points, table, "Twice")


def test_the_first_version_of_the_points_file_opens():
    shutil.copytree(SAMPLE, "out/private")
    assert read_points(Path("out")) == CoursePoints(8, {"race": WORK})


def test_a_folder_with_only_grades_gets_the_remedy():
    Path("grades.csv").write_text("name,total\n")
    with pytest.raises(InputError, match="Run the same `arena tournament` command again"):
        read_points(Path())


def test_ids_without_names_match_only_if_most_of_them_fit():
    assert totals(fill("id,grade\n4711,\n4712,\n")) == {1: 7.5, 2: 3}
    with pytest.raises(InputError, match="none of the tournament's students"):
        fill("id,grade\n4711,\n20\n")


def test_a_total_is_not_written_while_a_part_of_it_is_unmatched():
    book = fill(exports.MOODLE, WORK, [work("Nora Quill", 1, email="other@x.edu")])
    assert totals(book) == {2: 3, 3: 0}
    assert list(book.undecided.values()) == ["their submission in 1 was not matched"]


@pytest.mark.parametrize(
    "text",
    [
        exports.MOODLE + "Total,,,,,40.00\n",
        exports.MOODLE.replace("10.00", "1E+01"),
        "\n".join(",".join(line.split(",")[::-1]) for line in exports.MOODLE[1:].splitlines()),
    ],
)
def test_a_worksheet_that_went_through_a_spreadsheet_is_still_moodles(text):
    book = fill(text)
    assert (book.platform, book.column.maximum, len(book.no_submission)) == ("moodle", 10, 1)


def test_ids_that_a_spreadsheet_formatted_as_numbers_match():
    assert totals(fill('id,grade\n4711.0,\n"4,712",\n4 713,\n')) == {1: 7.5, 2: 3, 3: 0}


def test_a_student_who_is_excused_in_canvas_stays_excused():
    text = exports.CANVAS.replace("{}", "EX", 1).replace("Current Score", "Current Score (2025)")
    book = fill(text)
    assert book.content == text.format("3.00", "0.00").encode()
    assert list(book.undecided.values()) == ["Canvas has 'EX' here: the student is excused"]


@pytest.mark.parametrize("no", ["No", "Nein", "Released,No"])
def test_a_grade_that_moodle_has_locked_is_left_and_listed(no):
    book = fill(exports.MOODLE.replace("Yes", no, 1))
    assert totals(book) == {2: 3, 3: 0}
    assert list(book.undecided.values()) == [
        "Moodle says that this grade cannot be changed. It would be 7.5"
    ]
