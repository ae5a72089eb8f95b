"""The gradebook: a row for each team, with its points and the figures that they follow from."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from arena.core.files.atomic_write import atomic_write
from arena.tournament.course.spec import Rule
from arena.tournament.records import Entry, Reliability, Team, WinLossRecord, meets_works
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
        self._result = result
        self._contest = result.contest
        self.weight = result.contest.weight
        self.teams: dict[str, Entry] = {e.name: e for e in result.entries if not e.is_reference}
        self._references = [entry.name for entry in result.entries if entry.is_reference]
        self._ratings = {rating.name: rating for rating in result.ratings}
        # Reference bots take no place away from a team, and identical teams take only one.
        places = {
            result.rated_with(rating.name): rating.rank
            for rating in result.ratings
            if rating.name in self.teams and rating.matches
        }
        self._team_ranks = {
            team: 1 + sum(other < place for other in places.values())
            for teams, place in places.items()
            for team in teams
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
        played = self._reliability(team)
        cpu = played.mean_cpu_seconds
        values["forfeits"] = played.forfeits if played.matches else ""
        values["matches with faults"] = played.faulty_matches if played.matches else ""
        values["cpu seconds per match"] = "" if cpu is None else _rounded(cpu)
        return values | {"points": _rounded(self.points(team)), "note": self._note(team)}

    def points(self, team: str) -> float:
        if team not in self.teams or self.teams[team].snapshot is None:
            return 0
        return sum(rule.points for rule in self._contest.grading if self._meets(team, rule))

    def _meets(self, team: str, rule: Rule) -> bool:
        match rule.kind:
            case "works":
                return self._works(team)
            case "rank":
                return team in self._team_ranks and self._team_ranks[team] <= rule.rank
            case "beats":
                return self._record(team, rule.reference).reaches(rule.share)

    def _record(self, team: str, reference: str) -> WinLossRecord:
        return self._result.record(team, reference) if team in self.teams else WinLossRecord()

    def _reliability(self, team: str) -> Reliability:
        return self._result.reliability(team) if team in self.teams else Reliability.of([])

    def _works(self, team: str) -> bool:
        played = self._result.reliability(*self._result.rated_with(team))
        return meets_works(played.forfeits, played.matches)

    def _note(self, team: str) -> str:
        """Explains points that do not follow from the team's own wins and losses."""
        if team not in self.teams:
            return "no submission"
        if self.teams[team].snapshot is None:
            return f"broken: {self.teams[team].problem}"
        asked = {rule.reference for rule in self._contest.grading if rule.kind == "beats"}
        unmet = sorted(name for name in asked if not self._record(team, name).matches)
        notes = [f"never met {', '.join(unmet)}"] if unmet else []
        together = self._result.rated_with(team)
        if others := [name for name in together if name != team]:
            notes.append(f"same content as {', '.join(others)}, and graded together")
        if not self._works(team):
            played = self._result.reliability(*together)
            notes.append(f"does not work: forfeited {played.forfeits} of {played.matches} matches")
        return "; ".join(notes)


def _rounded(number: float) -> float:
    rounded = round(number, 4)
    return int(rounded) if rounded == int(rounded) else rounded


def _as_text(cell: CsvValue) -> CsvValue:
    return f"'{cell}" if isinstance(cell, str) and _CHANGED_BY_SPREADSHEETS.match(cell) else cell
