"""The gradebook: a row for each team, with its points and the figures that they follow from."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from arena.core.files.atomic_write import atomic_write
from arena.tournament.course.spec import Rule
from arena.tournament.ratings import WinLossRecord, head_to_head
from arena.tournament.records import Entry
from arena.tournament.reports.contest_result import ContestResult

CsvValue = str | float

# What a spreadsheet would run, or turn into another number or a date: =A1, 007, 1e5, 3-4.
_CHANGED_BY_SPREADSHEETS = re.compile(
    r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|(?![1-9]\d{0,10}$)\d[\d.,:/eE%-]+$"
)
_RATING_COLUMNS = ("rank", "rating", "low", "high", "matches")


def write_grades(path: Path, results: Sequence[ContestResult]) -> None:
    graders = [_ContestGrader(result) for result in results]
    teams = sorted({team for grader in graders for team in grader.teams}, key=_alphabetical)
    rows: list[list[CsvValue]] = [
        ["name", *(h for grader in graders for h in grader.headings()), "total"]
    ]
    for team in teams:
        total = sum(grader.weight * grader.points(team) for grader in graders)
        rows.append([team, *(c for grader in graders for c in grader.cells(team)), _rounded(total)])
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_as_text, row) for row in rows)
    with atomic_write(path) as file:
        # Without the byte-order mark, Excel reads accents in a local code page.
        file.write(text.getvalue().encode("utf-8-sig"))


class _ContestGrader:
    """One contest's columns."""

    def __init__(self, result: ContestResult) -> None:
        self._contest = result.contest
        self.weight = result.contest.weight
        self.teams: dict[str, Entry] = {e.name: e for e in result.entries if not e.is_reference}
        self._references = [entry.name for entry in result.entries if entry.is_reference]
        self._ratings = {rating.name: rating for rating in result.ratings}
        self._records = head_to_head(result.matches)
        # Reference bots take no place away from a team.
        places = {r.name: r.rank for r in result.ratings if r.name in self.teams and r.matches}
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

    def cells(self, team: str) -> Iterator[CsvValue]:
        for column in _RATING_COLUMNS:
            yield getattr(self._ratings[team], column) if team in self._team_ranks else ""
        yield self._team_ranks.get(team, "")
        for reference in self._references:
            record = self._record(team, reference)
            yield from (record.wins, record.ties, record.matches)
            yield _rounded(record.share) if record.matches else ""
        yield _rounded(self.points(team))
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

    def _record(self, team: str, reference: str) -> WinLossRecord:
        return (
            self._records.get((team, reference), WinLossRecord())
            if team in self.teams
            else WinLossRecord()
        )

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


def _rounded(number: float) -> float:
    rounded = round(number, 4)
    return int(rounded) if rounded == int(rounded) else rounded


def _as_text(cell: CsvValue) -> CsvValue:
    return f"'{cell}" if isinstance(cell, str) and _CHANGED_BY_SPREADSHEETS.match(cell) else cell
