"""grades.csv: a row for each team, with its points and the figures that they follow from."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from arena.core.files.atomic_write import atomic_write
from arena.tournament.course.spec import Rule
from arena.tournament.people.roster import described
from arena.tournament.records import Entry, Origin, Reliability, Team, WinLossRecord, meets_works
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.storage.points_file import CoursePoints, TeamPoints, write_points

CsvValue = str | float

# What a spreadsheet would run, or turn into another number or a date: =A1, 007, 1e5, 3-4.
_CHANGED_BY_SPREADSHEETS = re.compile(
    r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|(?![1-9]\d{0,10}$)\d[\d.,:/eE%-]+$"
)
_RATING_COLUMNS = ("rank", "rating", "low", "high", "matches")
# Programs may read the first release's columns by position, so these come after `total`.
_LATER_COLUMNS = (
    *("forfeits", "matches with faults", "cpu seconds per match"),
    *("id", "source", "late", "played", "passed over"),
)


class Verdict(NamedTuple):
    rule: Rule
    is_met: bool
    demand: str  # the rule in words
    figures: str  # what the team reached


class GradeRow(NamedTuple):
    team: Team
    contests: list[dict[str, CsvValue]]  # for each contest, its values by column, such as "points"
    total: float  # the weighted sum of the points


def grade(results: Sequence[ContestResult]) -> list[GradeRow]:
    """One row for each team that is in any contest, in alphabetical order."""
    graders = [ContestGrader(result) for result in results]
    teams = {e.team.name: e.team for result in reversed(results) for e in result.entries if e.team}
    return [
        GradeRow(
            team,
            [grader.values(team.name) for grader in graders],
            _rounded(sum(grader.weight * grader.points(team.name) for grader in graders)),
        )
        for team in sorted(teams.values(), key=lambda team: (team.name.casefold(), team.name))
    ]


def write_grades(path: Path, results: Sequence[ContestResult]) -> None:
    """Also leaves the file that `arena gradebook` reads, in the private folder beside `path`."""
    # Every team has the same columns, and the file needs its headings even if there is no team.
    columns = [(n, key) for n, r in enumerate(results) for key in ContestGrader(r).values("")]
    first = [(n, key) for n, key in columns if key not in _LATER_COLUMNS]
    later = [(n, key) for n, key in columns if key in _LATER_COLUMNS]
    before, after = ([f"{results[n].contest.name} {k}" for n, k in part] for part in (first, later))
    rows: list[list[CsvValue]] = [["name", *before, "total", *after, "members"]]
    for team, contests, total in grade(results):
        left, right = ([contests[n][key] for n, key in part] for part in (first, later))
        rows.append([team.name, *left, total, *right, "; ".join(map(described, team.members))])
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_as_text, row) for row in rows)
    with atomic_write(path) as file:
        # Without the byte-order mark, Excel reads accents in a local code page.
        file.write(text.getvalue().encode("utf-8-sig", "replace"))
    write_points(path.parent, course_points(results))


def course_points(results: Sequence[ContestResult]) -> CoursePoints:
    graders = [ContestGrader(result) for result in results]
    contests: dict[str, list[TeamPoints]] = {}
    seen = set()
    for result, grader in zip(results, graders, strict=True):
        contests[result.contest.name] = []
        for entry in result.entries:
            if entry.team:
                # An adjustment in a contest without a submission counts with the first submission.
                absent = [
                    g for g in graders if entry.name not in g.teams and entry.name not in seen
                ]
                points = sum(one.weight * one.points(entry.name) for one in (grader, *absent))
                contests[result.contest.name].append(TeamPoints(entry.team, entry.origin, points))
                seen.add(entry.name)
    return CoursePoints(sum(one.weight * one.full_marks for one in graders), contests)


class ContestGrader:
    """One contest's columns."""

    def __init__(self, result: ContestResult) -> None:
        self._result = result
        self._contest = result.contest
        self.weight = result.contest.weight
        self.teams: dict[str, Entry] = {e.name: e for e in result.entries if not e.is_reference}
        self.full_marks = sum(max(rule.points, 0) for rule in result.contest.grading)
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
        notes = "; ".join(filter(None, (self._note(team), self.adjustment(team))))
        entry = self.teams.get(team)
        origin = entry.origin if entry else Origin()
        return values | {
            "points": _rounded(self.points(team)),
            "note": notes,
            "id": origin.id,
            "source": origin.source,
            "late": "yes" if origin.is_late else "",
            "played": entry.played if entry else "",
            "passed over": "; ".join(entry.passed_over) if entry else "",
        }

    def points(self, team: str) -> float:
        earned = self._earned(team)
        if change := self._contest.adjustments.get(team):
            # A deduction stops at 0. Points that the rules put below 0 go no lower.
            return max(earned + change.points, min(earned, 0)) if change.is_added else change.points
        return earned

    def adjustment(self, team: str) -> str:
        if not (change := self._contest.adjustments.get(team)):
            return ""
        amount = (
            f"changed by {change.points:+g}" if change.is_added else f"set to {change.points:g}"
        )
        if change.is_added and self.points(team) > self._earned(team) + change.points:
            amount += f", but not below {self.points(team):g}"
        return f"points {amount}: {change.reason}"

    def verdicts(self, team: str) -> list[Verdict]:
        verdicts = [self._verdict(team, rule) for rule in self._contest.grading]
        if team in self.teams and self.teams[team].snapshot:
            return verdicts
        return [one._replace(is_met=False, figures="it did not play") for one in verdicts]

    def _earned(self, team: str) -> float:
        return sum(one.rule.points for one in self.verdicts(team) if one.is_met)

    def _verdict(self, team: str, rule: Rule) -> Verdict:
        match rule.kind:
            case "works":
                played = self._result.reliability(*self._result.rated_with(team))
                demand = "play, and forfeit at most half of the matches"
                figures = f"it forfeited {played.forfeits:,} of {played.matches:,}"
                return Verdict(rule, self._works(team), demand, figures)
            case "rank":
                rank = self._team_ranks.get(team)
                figures = f"it has rank {rank} among the teams" if rank else "it has no rank"
                demand = f"reach rank {rule.rank} among the teams"
                return Verdict(rule, rank is not None and rank <= rule.rank, demand, figures)
            case "beats":
                record = self._record(team, rule.reference)
                demand = f"win {_percent(rule.share)} against {rule.reference}"
                figures = "they never met"
                if record.matches:
                    figures = (
                        f"it won {record.wins:,} and tied {record.ties:,} of {record.matches:,}, "
                        f"which is {_percent(record.share)}"
                    )
                return Verdict(rule, record.reaches(rule.share), demand, figures)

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


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def _rounded(number: float) -> float:
    rounded = round(number, 4)
    return int(rounded) if rounded == int(rounded) else rounded


def _as_text(cell: CsvValue) -> CsvValue:
    return f"'{cell}" if isinstance(cell, str) and _CHANGED_BY_SPREADSHEETS.match(cell) else cell
