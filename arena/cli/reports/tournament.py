"""The standings of a tournament, for people and as JSON."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import msgspec
from rich.console import Console

from arena.cli import terminal
from arena.core.text import printable
from arena.tournament.course.spec import Course
from arena.tournament.reports.contest_result import Report


def print_json(course: Course, reports: Sequence[Report], is_course: bool, fresh: int) -> None:
    games = [
        {
            "name": report.contest.name,
            "game": report.contest.box.game.name,
            "matches": len(report.matches),
            "standings": report.ratings,
            "final": report.final,
            "broken": [
                {"name": entry.name, "problem": entry.problem}
                for entry in report.entries
                if not entry.snapshot
            ],
        }
        for report in reports
    ]
    total = sum(len(report.matches) for report in reports)
    summary = {"title": course.title, "matches": total, "games": games} if is_course else games[0]
    print(json.dumps(msgspec.to_builtins(summary | {"seed": course.seed, "played": fresh})))


def print_standings(reports: Sequence[Report], out: Path, fresh: int) -> None:
    console = terminal.console()
    for report in reports:
        console.print(f"\n{printable(report.contest.name)}", style="bold")
        if report.matches:
            _print_table(console, report)
        if report.final:
            console.print(f"{printable(report.final[-1].winner)} wins the final.", soft_wrap=True)
        for entry in report.entries:
            if not entry.snapshot:
                line = printable(f"{entry.name} is broken: {entry.problem}")
                console.print(line, style="red", soft_wrap=True)
    total = sum(len(report.matches) for report in reports)
    earlier = f", {total - fresh:,} of them from earlier runs" if fresh < total else ""
    lines = [
        f"\n{total:,} matches{earlier}",
        f"Site: {out / 'index.html'}",
        f"Grades: {out / 'grades.csv'}",
    ]
    console.print(printable("\n".join(lines)), soft_wrap=True)


def _print_table(console: Console, report: Report) -> None:
    table = terminal.table()
    table.add_column("rank", justify="right", no_wrap=True)
    table.add_column("bot", overflow="fold")
    for heading in ("rating", "95% interval", "matches", "with faults"):
        table.add_column(heading, justify="right", no_wrap=True)
    faulty = Counter(seat.name for match in report.matches for seat in match.seats if seat.faults)
    for one in report.ratings:
        table.add_row(
            f"{one.rank}{'~' if one.close_to_next else ' '}",
            printable(one.name),
            f"{one.rating:.0f}",
            f"{one.low:.0f} to {one.high:.0f}",
            f"{one.matches:,}",
            f"{faulty[one.name]:,}" if faulty[one.name] else "-",
        )
    terminal.show(console, table)
    if any(one.close_to_next for one in report.ratings):
        console.print("~ cannot be told apart from the next; more matches may separate them.")
