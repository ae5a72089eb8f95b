"""Writes the instructor's private report. Each section is a template in templates/."""

import statistics
from pathlib import Path
from typing import NamedTuple

import jinja2

from arena.core.files.atomic_write import atomic_write
from arena.tournament.records import Reliability
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.grades import CsvValue, grade
from arena.tournament.reports.site import page_style, page_templates
from arena.tournament.review.course_review import CourseReview
from arena.tournament.review.hand_ins import ClassList

REPORT = Path("private", "report.html")  # in the output folder

# A team's CPU time is marked if it is above both of these.
_MUCH_CPU_SECONDS = 1.0
_MUCH_CPU_TIMES_MEDIAN = 3


class _TeamRow(NamedTuple):
    name: str
    points: CsvValue
    note: CsvValue
    played: Reliability
    uses_much_cpu: bool


def write_report(out: Path, review: CourseReview) -> None:
    templates = page_templates()
    style = page_style(templates)
    templates.loader = jinja2.PackageLoader("arena.tournament.review")
    tables = [(result.contest.name, _team_rows(result)) for result in review.results]
    class_lists = [ClassList(result.contest, result.entries) for result in review.results]
    page = templates.get_template("report.html").render(
        review=review, tables=tables, class_lists=class_lists, style=style
    )
    with atomic_write(out / REPORT) as file:
        file.write(page.encode(errors="replace"))


def _team_rows(result: ContestResult) -> list[_TeamRow]:
    values = {row.team.name: row.contests[0] for row in grade([result])}
    played = {name: result.reliability(name) for name in values}
    times = {name: one.mean_cpu_seconds for name, one in played.items() if one.mean_cpu_seconds}
    usual = statistics.median_low(times.values() or [0.0])
    much = max(_MUCH_CPU_SECONDS, _MUCH_CPU_TIMES_MEDIAN * usual)
    return [
        _TeamRow(name, own["points"], own["note"], played[name], times.get(name, 0) > much)
        for name, own in values.items()
    ]
