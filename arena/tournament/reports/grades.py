"""The gradebook: a row for each team, with its points and the figures that they follow from."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from arena.core.files.atomic_write import atomic_write
from arena.tournament.course.spec import Rule
from arena.tournament.ratings import Record, head_to_head
from arena.tournament.records import Entry
from arena.tournament.reports.contest_result import Report

Cell = str | float

# What a spreadsheet would run, or turn into another number or a date: =A1, 007, 1e5, 3-4.
_NOT_KEPT = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|(?![1-9]\d{0,10}$)\d[\d.,:/eE%-]+$")
_RATING_COLUMNS = ("rank", "rating", "low", "high", "matches")


def write_grades(path: Path, reports: Sequence[Report]) -> None:
    sheets = [_Sheet(report) for report in reports]
    teams = sorted({team for sheet in sheets for team in sheet.teams}, key=_alphabetical)
    rows: list[list[Cell]] = [["name", *(h for sheet in sheets for h in sheet.headings()), "total"]]
    for team in teams:
        total = sum(sheet.weight * sheet.points(team) for sheet in sheets)
        rows.append([team, *(c for sheet in sheets for c in sheet.cells(team)), _tidy(total)])
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_guarded, row) for row in rows)
    with atomic_write(path) as file:
        # Without the byte-order mark, Excel reads accents in a local code page.
        file.write(text.getvalue().encode("utf-8-sig"))


class _Sheet:
    """One contest's columns."""

    def __init__(self, report: Report) -> None:
        self._contest = report.contest
        self.weight = report.contest.weight
        self.teams: dict[str, Entry] = {e.name: e for e in report.entries if not e.is_reference}
        self._references = [entry.name for entry in report.entries if entry.is_reference]
        self._ratings = {rating.name: rating for rating in report.ratings}
        self._records = head_to_head(report.matches)
        # Reference bots take no place away from a team.
        places = {r.name: r.rank for r in report.ratings if r.name in self.teams and r.matches}
        self._team_ranks = {
            team: 1 + sum(other < place for other in places.values())
            for team, place in places.items()
        }

    def headings(self) -> list[str]:
        against = [
            f"{what} against {reference}"
            for reference in self._references
            for what in ("wins", "ties", "matches", "share")
        ]
        columns = [*_RATING_COLUMNS, "team rank", *against, "points", "note"]
        return [f"{self._contest.name} {column}" for column in columns]

    def cells(self, team: str) -> Iterator[Cell]:
        for column in _RATING_COLUMNS:
            yield getattr(self._ratings[team], column) if team in self._team_ranks else ""
        yield self._team_ranks.get(team, "")
        for reference in self._references:
            record = self._record(team, reference)
            yield from (record.wins, record.ties, record.matches)
            yield _tidy(record.share) if record.matches else ""
        yield _tidy(self.points(team))
        yield self._note(team)

    def points(self, team: str) -> float:
        if team not in self.teams or self.teams[team].snapshot is None:
            return 0
        return sum(rule.points for rule in self._contest.grading if self._meets(team, rule))

    def _meets(self, team: str, rule: Rule) -> bool:
        match rule.kind:
            case "works":
                return True
            case "rank":
                return team in self._team_ranks and self._team_ranks[team] <= rule.rank
            case "beats":
                return self._record(team, rule.reference).reaches(rule.share)

    def _record(self, team: str, reference: str) -> Record:
        return self._records.get((team, reference), Record()) if team in self.teams else Record()

    def _note(self, team: str) -> str:
        """Why points are missing that no match decided."""
        if team not in self.teams:
            return "no submission"
        if self.teams[team].snapshot is None:
            return f"broken: {self.teams[team].problem}"
        asked = {rule.reference for rule in self._contest.grading if rule.kind == "beats"}
        unmet = sorted(name for name in asked if not self._record(team, name).matches)
        return f"never met {', '.join(unmet)}" if unmet else ""


def _alphabetical(name: str) -> tuple[str, str]:
    return name.casefold(), name


def _tidy(number: float) -> float:
    rounded = round(number, 4)
    return int(rounded) if rounded == int(rounded) else rounded


def _guarded(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _NOT_KEPT.match(cell) else cell
