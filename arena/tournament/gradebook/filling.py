"""Puts each student's total into the export, and changes nothing else in it."""

from typing import NamedTuple

from arena.core.errors import InputError
from arena.tournament.gradebook.column import GradeColumn, find_column, read_number
from arena.tournament.gradebook.totals import Credit, find_totals
from arena.tournament.people.roster import described
from arena.tournament.people.table import Row, Table
from arena.tournament.storage.points_file import CoursePoints

_CANVAS_EXCEPTIONS = {"EX": "the student is excused", "N/A": "it takes no grade for this student"}
# What Moodle writes in the column "Grade can be changed", in the teacher's language.
_NO = {"no", "nein", "non", "não", "nee", "nie", "nej", "nei", "ei", "ne", "нет", "否", "いいえ"}


class Grade(NamedTuple):
    row: Row
    points: float
    credits: list[Credit]
    replaced: str  # what the cell had before, if that was something else


class Gradebook(NamedTuple):
    content: bytes  # the whole file
    platform: str
    column: GradeColumn
    grades: list[Grade]
    no_submission: list[Row]
    undecided: dict[Row, str]  # with the reason
    unmatched: list[str]  # the students and teams that have points, but no row


def fill_gradebook(
    points: CoursePoints, export: Table, column_name: str | None = None, *, scale: bool = False
) -> Gradebook:
    """With `scale`, the course's full marks become the column's maximum."""
    if not points.full_marks and not any(w.points for c in points.contests.values() for w in c):
        raise InputError("this tournament gives no points. Add `grading:` to its course file.")
    if not export.rows:
        raise InputError("has headings, but no students.", export.path)
    column = find_column(export, column_name)
    factor = _scale_factor(points, column, export) if scale else 1
    credits, undecided, unmatched = find_totals(points, export.rows)
    if not credits and not undecided:
        example = f", such as {unmatched[0]}" if unmatched else ""
        problem = f"has none of the tournament's students{example}. Is it this course's export?"
        raise InputError(f"{problem} A `roster:` can say who is in each team.", export.path)
    grades = []
    for row, own in credits.items():
        total = round(factor * sum(one.work.points for one in own), 2 if scale else 4) or 0.0
        before = export.sheet.cell(row.number, column.number)
        if export.platform == "canvas" and before in _CANVAS_EXCEPTIONS:
            undecided[row] = f"Canvas has '{before}' here: {_CANVAS_EXCEPTIONS[before]}"
            continue
        if export.platform == "moodle" and _is_locked(row, column, export):
            undecided[row] = f"Moodle says that this grade cannot be changed. It would be {total:g}"
            continue
        is_same = before == "-" or read_number(before) == total
        grades.append(Grade(row, total, own, "" if is_same else before))
        _check_range(grades[-1], column, export, scale)
    cells = {(one.row.number, column.number): column.written(one.points) for one in grades}
    absent = [row for row in export.rows if row not in credits and row not in undecided]
    content = export.sheet.with_numbers(cells)
    return Gradebook(content, export.platform, column, grades, absent, undecided, unmatched)


def to_check(book: Gradebook) -> dict[str, list[str]]:
    """What the instructor should look at before the grades go out, under headings."""
    sections = {
        "Matched by the name alone": [
            described(one.row.student)
            for one in book.grades
            if any(credit.by == "name" for credit in one.credits)
        ],
        "Had another grade before": [
            f"{described(one.row.student)}: {one.replaced}, now {book.column.written(one.points)}"
            for one in book.grades
            if one.replaced
        ],
        "No submission found, so left as they were": [
            described(row.student) for row in book.no_submission
        ],
        "Left for you to decide": [
            f"row {row.number + 1}, {described(row.student)}: {reason}"
            for row, reason in book.undecided.items()
        ],
        "Not matched to a row, so their points are only in grades.csv": book.unmatched,
    }
    return {heading: items for heading, items in sections.items() if items}


def _is_locked(row: Row, column: GradeColumn, export: Table) -> bool:
    """The mark follows the maximum, or the state of the marking workflow if there is one."""
    cells = (export.sheet.cell(row.number, column.number + step) for step in (2, 3))
    return any(cell.casefold() in _NO for cell in cells)


def _scale_factor(points: CoursePoints, column: GradeColumn, export: Table) -> float:
    if not column.maximum:
        problem = f"--scale needs a maximum, and '{column.heading}' has none."
        raise InputError(f"{problem} A heading such as `Grade (10)` gives one.", export.path)
    if not points.full_marks:
        raise InputError("--scale needs grading rules that give points.")
    return column.maximum / points.full_marks


def _check_range(grade: Grade, column: GradeColumn, export: Table, is_scaled: bool) -> None:
    has = f"{described(grade.row.student)} has {grade.points:g} points"
    if column.maximum is not None and grade.points > column.maximum:
        remedy = "Lower the added points" if is_scaled else "Add --scale"
        problem = f"{has}, but the maximum of '{column.heading}' is {column.maximum:g}."
        raise InputError(f"{problem} {remedy}, or raise the maximum and export again.", export.path)
    if grade.points < 0 and export.platform == "moodle":
        raise InputError(f"{has}, but Moodle takes none below 0. Change the team's points.")
