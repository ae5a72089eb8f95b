"""Finds the column for the grades, its maximum, and how the export writes numbers."""

import re
from typing import NamedTuple

from arena.core.errors import InputError, did_you_mean
from arena.tournament.people.names import letters
from arena.tournament.people.table import Table

_GRADE_WORDS = (
    "grade, points, score, mark, marks, bewertung, punkte, note, calificación, puntos, nota, "
    "valutazione, voto, cijfer, beoordeling, ocena, betyg, karakter, arvosana, оценка, 成绩, 評点"
)
_GRADE = {letters(word) for word in _GRADE_WORDS.split(",")}
_MAXIMUM = {"maximumgrade", "maxgrade", "maxpoints", "maximum", "max", "outof", "bestwertung"}
_NUMBER = r"\d+(?:[.,]\d+)*"
# What a platform adds to the name of an assignment. Its group is the maximum, if it has one.
_ENDINGS = {
    "canvas": r"(?<!Current Score)(?<!Final Score) \(\d+\)$()",  # not a grading period's total
    "blackboard": rf" \[[^\]\d]*({_NUMBER})?[^\]]*\] *\|\d+$",
    "brightspace": rf"(?i) Points Grade(?: <.*?Max ?Points: ?({_NUMBER}).*>)?$",
}
_TYPED_MAXIMUM = rf"(?i) *[(\[]? *(?:/|max\.?:?|out of|(?<=[(\[])) *({_NUMBER})[)\]]?$"
_WITH_DECIMALS = re.compile(r"-?\d+([.,])(\d{1,2}|\d{4,})")


class GradeColumn(NamedTuple):
    number: int
    heading: str
    maximum: float | None
    decimal_mark: str
    decimals: int  # as many as the export shows

    def written(self, points: float) -> str:
        whole, fraction = f"{points:.4f}".split(".")
        fraction = fraction.rstrip("0").ljust(self.decimals, "0")
        return whole + (self.decimal_mark + fraction if fraction else "")


def find_column(table: Table, wanted: str | None = None) -> GradeColumn:
    ending = re.compile(_ENDINGS.get(table.platform, _TYPED_MAXIMUM))
    number = _named(table, wanted, ending) if wanted is not None else _only_one(table, ending)
    heading, sheet = table.headings[number], table.sheet
    maxima = _maxima(table, number, ending)
    if len({read_number(one) for one in maxima}) > 1:
        raise InputError(f"the maximum of '{heading}' is not the same in all rows.", table.path)
    own = [*maxima, *(sheet.cell(row.number, number) for row in table.rows)]
    example = next(filter(None, map(_WITH_DECIMALS.fullmatch, own)), None)
    every_cell = (cell for row in sheet.rows[table.header + 1 :] for cell in row)
    any_example = example or next(filter(None, map(_WITH_DECIMALS.fullmatch, every_cell)), None)
    # Spreadsheets separate with semicolons in the countries that write a decimal comma.
    mark = any_example[1] if any_example else "," if sheet.separator == ";" else "."
    return GradeColumn(
        number,
        heading,
        read_number(maxima[0]) if maxima else None,
        mark if sheet.separator else ".",
        len(example[2]) if example and table.platform else 0,
    )


def read_number(text: str) -> float | None:
    """Reads `7.5`, `7,50`, `1,000.00` and `1E+01`."""
    if re.fullmatch(r"(?i)\d(?:[.,]\d+)?e[+-]?\d\d?", text):
        return float(text.replace(",", "."))
    if not re.fullmatch(f"-?{_NUMBER}", text):
        return None
    *whole, last = re.split("[.,]", text)
    return float("".join(whole) + ("." if whole and last != "000" else "") + last)


def _named(table: Table, wanted: str, ending: re.Pattern[str]) -> int:
    wanted = " ".join(wanted.split())
    free = _free_columns(table)
    for fitting in (
        [n for n, heading in free.items() if heading == wanted],
        [n for n, h in free.items() if letters(wanted) in (letters(h), letters(ending.sub("", h)))],
    ):
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            problem = f"several columns are named '{wanted}': {_listed(table, fitting)}."
            raise InputError(f"{problem} Give the whole heading, or rename one.", table.path)
    hint = did_you_mean(wanted, free.values()) or f" It has: {_listed(table, list(free))}."
    raise InputError(f"has no column '{wanted}' for grades.{hint}", table.path)


def _only_one(table: Table, ending: re.Pattern[str]) -> int:
    free = _free_columns(table)
    if table.platform in _ENDINGS:
        fitting = [number for number, heading in free.items() if ending.search(heading)]
    else:
        fitting = [n for n, heading in free.items() if letters(ending.sub("", heading)) in _GRADE]
        # "Note" is a grade in French and German, but a remark in English.
        if not table.platform and [letters(free[number]) for number in fitting] == ["note"]:
            fitting = []
    if table.platform == "moodle" and len(fitting) != 1:
        # In every language, the grade stands before its maximum.
        fitting = [number for number in free if _is_one_number(table, number + 1)][:1]
    if len(fitting) == 1:
        return fitting[0]
    if not free:
        raise InputError("has no column for grades. Add one with the heading `grade`.", table.path)
    choices = _listed(table, fitting or list(free))
    raise InputError(f"choose the column for the grades with --column: {choices}.", table.path)


def _maxima(table: Table, column: int, ending: re.Pattern[str]) -> list[str]:
    sheet = table.sheet
    if table.platform == "canvas":  # the row "Points Possible" stands above the students
        above = range(table.header + 1, table.rows[0].number)
        cells = [
            sheet.cell(row, column) for row in above if not sheet.cell(row, table.columns["id"])
        ]
    elif found := ending.search(table.headings[column]):
        cells = [found[1] or ""]
    elif (source := _maximum_column(table, column)) is not None:
        named = [row for row in table.rows if row.student.name]  # a row of sums has no name
        cells = [sheet.cell(row.number, source) for row in named or table.rows]
    else:
        cells = []
    numbers = [cell for cell in cells if read_number(cell) is not None]
    if table.platform == "moodle" and not numbers:
        problem = f"'{table.headings[column]}' has no maximum beside it, so it takes no points."
        raise InputError(f"{problem} In Moodle, set the grade's type to points.", table.path)
    return numbers


def _maximum_column(table: Table, column: int) -> int | None:
    named = [n for n, heading in enumerate(table.headings) if letters(heading) in _MAXIMUM]
    if len(named) == 1 and letters(table.headings[column]) in _GRADE:
        return named[0]
    return column + 1 if table.platform == "moodle" or column + 1 in named else None


def _is_one_number(table: Table, column: int) -> bool:
    cells = {table.sheet.cell(row.number, column) for row in table.rows}
    return len(cells) == 1 and read_number(cells.pop()) is not None


def _free_columns(table: Table) -> dict[int, str]:
    used = table.columns.values()
    return {n: heading for n, heading in enumerate(table.headings) if heading and n not in used}


def _listed(table: Table, columns: list[int]) -> str:
    return ", ".join(f"'{table.headings[number]}'" for number in columns)
