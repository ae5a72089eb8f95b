"""What a tournament shows: its progress on standard error, and then its standings."""

import contextlib
import datetime
import json
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from time import monotonic

import msgspec
from rich import progress
from rich.console import Console

from arena.cli import terminal
from arena.core.text import printable
from arena.tournament.course import Course
from arena.tournament.report import Report

_LOG_SECONDS = 30


class Meter(contextlib.ExitStack):
    """A bar for a terminal, and a line now and then for a log."""

    def __init__(self) -> None:
        super().__init__()
        self.fresh = 0  # matches played by this run
        self._bar: progress.Progress | None = None

    def begin(self, contest: str, matches: int) -> None:
        self._contest, self._planned = printable(contest), matches
        self._found = self._played = 0
        self._began = self._logged = monotonic()
        print(f"{self._contest}: {matches:,} matches", file=sys.stderr)
        if sys.stderr.isatty() and not self._bar:
            self._bar = progress.Progress(
                progress.BarColumn(),
                progress.TextColumn("{task.description}", markup=False),
                console=Console(file=sys.stderr),
                refresh_per_second=2,
                transient=True,
            )
            self._task = self._bar.add_task("")
            self.enter_context(self._bar)
            self._bar.console.show_cursor()  # a killed arena could not bring it back

    def found(self, matches: int) -> None:
        self._found += matches
        self._show()

    def played(self) -> None:
        self._played += 1
        self.fresh += 1
        self._show()

    def _show(self) -> None:
        now, done = monotonic(), self._found + self._played
        total = max(done, self._planned)
        line = f"{self._contest}: {done:,} of {total:,} matches"
        if self._played:  # stored matches took no time, and would flatter the pace
            seconds = (now - self._began) / self._played * (total - done)
            line += f", {datetime.timedelta(seconds=round(seconds))} left"
        if self._bar:
            self._bar.update(self._task, description=line, completed=done, total=total)
        elif now - self._logged >= _LOG_SECONDS:
            self._logged = now
            print(line, file=sys.stderr)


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
