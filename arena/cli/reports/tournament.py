"""Prints the standings of a tournament, as text or as JSON."""

import json
import sys
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any

import msgspec
from rich.console import Console

from arena.cli import terminal
from arena.core.text import counted, printable
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.review.course_review import CourseReview
from arena.tournament.review.hand_ins import ClassList
from arena.tournament.review.report import REPORT
from arena.tournament.review.warning import GradeWarning


def print_json(review: CourseReview, is_course: bool, fresh: int) -> None:
    course, results = review.course, review.results
    games = [
        {
            "name": result.contest.name,
            "game": result.contest.box.game.name,
            "matches": len(result.matches),
            "standings": result.ratings,
            "final": result.final,
            "broken": [
                {"name": entry.name, "problem": entry.problem}
                for entry in result.entries
                if not entry.snapshot
            ],
        }
        | _class_list_json(ClassList(result.contest, result.entries))
        for result in results
    ]
    total = sum(len(result.matches) for result in results)
    summary = {"title": course.title, "matches": total, "games": games} if is_course else games[0]
    summary |= {"seed": course.seed, "played": fresh}
    summary |= {"sandbox": review.sandboxed, "warnings": review.warnings}
    print(json.dumps(msgspec.to_builtins(summary)))
    for warning in review.warnings:
        print(_warning_text(warning), file=sys.stderr)


def print_standings(review: CourseReview, out: Path, fresh: int) -> None:
    console, results = terminal.console(), review.results
    for result in results:
        console.print(f"\n{printable(result.contest.name)}", style="bold")
        class_list = ClassList(result.contest, result.entries)
        _print_lines(console, class_list.sources())
        if result.matches:
            _print_table(console, result)
        if result.final:
            console.print(f"{printable(result.final[-1].winner)} wins the final.", soft_wrap=True)
        for entry in result.entries:
            if not entry.snapshot:
                line = printable(f"{entry.name} is broken: {entry.problem}")
                console.print(line, style="red", soft_wrap=True)
        _print_lines(console, [*class_list.passed_over(), *class_list.exceptions()])
    for warning in review.warnings:
        console.print(f"\n{_warning_text(warning)}", style="yellow", soft_wrap=True)
    total = sum(len(result.matches) for result in results)
    earlier = f", {total - fresh:,} of them from earlier runs" if fresh < total else ""
    lines = [
        f"\n{total:,} matches{earlier}",
        f"Site: {out / 'index.html'}",
        f"Grades: {out / 'grades.csv'}",
        f"Private report: {out / REPORT}",
    ]
    console.print(printable("\n".join(lines)), soft_wrap=True)


def print_class_lists_json(class_lists: list[ClassList]) -> None:
    games = [
        {"name": one.contest.name, "game": one.contest.box.game.name} | _class_list_json(one)
        for one in class_lists
    ]
    print(json.dumps(msgspec.to_builtins({"games": games})))


def print_class_lists(class_lists: list[ClassList]) -> None:
    console = terminal.console()
    for class_list in class_lists:
        console.print(f"\n{printable(class_list.contest.name)}", style="bold")
        _print_lines(console, class_list.sources())
        table, teams = terminal.table(), class_list.teams
        columns = {
            "team": [entry.name for entry in teams],
            "id": [entry.origin.id for entry in teams],
            "late": ["late" if entry.origin.is_late else "" for entry in teams],
            "plays": [entry.played for entry in teams],
            "passed over": ["\n".join(entry.passed_over) for entry in teams],
            "problem": [entry.problem for entry in teams],
        }
        columns = {heading: cells for heading, cells in columns.items() if any(cells)}
        for heading in columns:
            table.add_column(heading, overflow="fold")
        for row in zip(*columns.values(), strict=True):
            table.add_row(*map(printable, row))
        terminal.show(console, table)
        broken = sum(not entry.snapshot for entry in teams)
        _print_lines(console, [f"{counted(len(teams), 'team')}, {broken:,} broken"])
        _print_lines(console, class_list.exceptions())
    console.print("\nTo play the tournament, leave out --check-only.")


def _class_list_json(class_list: ClassList) -> dict[str, Any]:
    attendance = class_list.contest.attendance
    teams = [
        {
            "name": entry.name,
            "id": entry.origin.id,
            "late": entry.origin.is_late,
            "source": entry.origin.source,
            "played": entry.played,
            "passed_over": entry.passed_over,
            "problem": entry.problem,
        }
        for entry in class_list.teams
    ]
    return {
        "downloads": attendance.sources,
        "teams": teams,
        "excluded": list(attendance.excluded),
        "missing": [team.name for team in attendance.missing],
        "unclaimed": [entry.name for entry in class_list.unclaimed],
        "notes": attendance.notes,
    }


def _print_lines(console: Console, lines: Iterable[str]) -> None:
    for line in lines:
        console.print(printable(line), soft_wrap=True)


def _warning_text(warning: GradeWarning) -> str:
    where = f"{warning.contest}: " if warning.contest else ""
    return printable(f"warning: {where}{warning.problem}\n  {warning.remedy}")


def _print_table(console: Console, result: ContestResult) -> None:
    table = terminal.table()
    table.add_column("rank", justify="right", no_wrap=True)
    table.add_column("bot", overflow="fold")
    for heading in ("rating", "95% interval", "matches", "with faults"):
        table.add_column(heading, justify="right", no_wrap=True)
    faulty = Counter(seat.name for match in result.matches for seat in match.seats if seat.faults)
    # Identical teams are listed together and rated as one, so no match can separate them.
    close = {
        one.name
        for one, below in pairwise(result.ratings)
        if one.close_to_next and below.name not in result.rated_with(one.name)
    }
    for one in result.ratings:
        table.add_row(
            f"{one.rank}{'~' if one.name in close else ' '}",
            printable(one.name),
            f"{one.rating:.0f}",
            f"{one.low:.0f} to {one.high:.0f}",
            f"{one.matches:,}",
            f"{faulty[one.name]:,}" if faulty[one.name] else "-",
        )
    terminal.show(console, table)
    if close:
        console.print("~ cannot be told apart from the next; more matches may separate them.")
