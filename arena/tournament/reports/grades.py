"""The gradebook: a row for each team, with its points and the figures that they follow from."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from arena.core.files.atomic_write import atomic_write
from arena.tournament.course.spec import Rule
from arena.tournament.ratings import head_to_head
from arena.tournament.records import Entry, Team, WinLossRecord
from arena.tournament.reports.contest_result import ContestResult

CsvValue = str | float

# What a spreadsheet would run, or turn into another number or a date: =A1, 007, 1e5, 3-4.
_CHANGED_BY_SPREADSHEETS = re.compile(
    r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|(?![1-9]\d{0,10}$)\d[\d.,:/eE%-]+$"
)
_RATING_COLUMNS = ("rank", "rating", "low", "high", "matches")


class GradeRow(NamedTuple):
    team: Team
    contests: list[dict[str, CsvValue]]  # for each contest, its values by column, such as "points"
    total: float  # the weighted sum of the points


def grade(results: Sequence[ContestResult]) -> list[GradeRow]:
    """One row for each team that is in any contest, in alphabetical order."""
    graders = [_ContestGrader(result) for result in results]
    teams = {entry.team for result in results for entry in result.entries if entry.team}
    return [
        GradeRow(
            team,
            [grader.values(team.name) for grader in graders],
            _rounded(sum(grader.weight * grader.points(team.name) for grader in graders)),
        )
        for team in sorted(teams, key=lambda team: (team.name.casefold(), team.name))
    ]


def write_grades(path: Path, results: Sequence[ContestResult]) -> None:
    # Every team has the same columns, and the file needs its headings even if there is no team.
    headings = [f"{r.contest.name} {key}" for r in results for key in _ContestGrader(r).values("")]
    rows: list[list[CsvValue]] = [["name", *headings, "total"]]
    for team, contests, total in grade(results):
        rows.append([team.name, *(value for one in contests for value in one.values()), total])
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

    def values(self, team: str) -> dict[str, CsvValue]:
        rating = self._ratings[team] if team in self._team_ranks else None
        values = {name: getattr(rating, name) if rating else "" for name in _RATING_COLUMNS}
        values["team rank"] = self._team_ranks.get(team, "")
        for reference in self._references:
            record = self._record(team, reference)
            values[f"wins against {reference}"] = record.wins
            values[f"ties against {reference}"] = record.ties
            values[f"matches against {reference}"] = record.matches
            values[f"share against {reference}"] = _rounded(record.share) if record.matches else ""
        return values | {"points": _rounded(self.points(team)), "note": self._note(team)}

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
        record = self._records.get((team, reference)) if team in self.teams else None
        return record or WinLossRecord()

    def _note(self, team: str) -> str:
        """Explains points that are missing for another reason than lost matches."""
        if team not in self.teams:
            return "no submission"
        if self.teams[team].snapshot is None:
            return f"broken: {self.teams[team].problem}"
        asked = {rule.reference for rule in self._contest.grading if rule.kind == "beats"}
        unmet = sorted(name for name in asked if not self._record(team, name).matches)
        return f"never met {', '.join(unmet)}" if unmet else ""


def _rounded(number: float) -> float:
    rounded = round(number, 4)
    return int(rounded) if rounded == int(rounded) else rounded


def _as_text(cell: CsvValue) -> CsvValue:
    return f"'{cell}" if isinstance(cell, str) and _CHANGED_BY_SPREADSHEETS.match(cell) else cell
