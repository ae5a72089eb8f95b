"""The roster: who takes the course, in which teams, and whose work each submission is."""

import dataclasses
import hashlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from arena.core import limits
from arena.core.errors import InputError, Warn
from arena.core.results import distinct
from arena.core.text import one_line
from arena.tournament.people.matching import find_authors, team_key
from arena.tournament.people.names import letters
from arena.tournament.people.table import Row, read_table
from arena.tournament.records import Student, Submission, Team

_STAFF = {"staff", "teacher", "instructor", "tutor", "ta", "teachingassistant"}
_NO_TEAM = {"", "-", "--", "\u2013", "\u2014", "?", "n/a", "na", "#n/a", "none", "null"}


@dataclasses.dataclass(frozen=True)
class Roster:
    teams: tuple[Team, ...]  # a student without a team is a team of one
    staff: tuple[Student, ...] = ()


class Joined(NamedTuple):
    submissions: list[Submission]  # all that were given, in the same order
    missing: list[Team]  # they handed in nothing
    unclaimed: list[Submission]  # they belong to nobody on the roster, and still play
    notes: list[str]  # what the instructor must decide, as sentences


def read_roster(path: Path, warn: Warn) -> Roster:
    table = read_table(path)
    groups: dict[str | int, list[Row]] = defaultdict(list)
    staff, seen = [], dict[str, Row]()
    for row in table.rows:
        student = row.student
        if row.team.casefold() in _NO_TEAM:
            row = row._replace(team="")
        identity = (student.email or student.login or student.id or student.name).casefold()
        if (earlier := seen.setdefault(identity, row)) is not row:
            problem = f"rows {earlier.number + 1} and {row.number + 1} both have '{identity}'."
            if earlier[1:] != row[1:] or identity == student.name.casefold():
                remedy = "Remove one, or give each student their own address in a column `email`."
                raise InputError(f"{problem} {remedy}", path)
            warn(f"{path}: {problem} This student counts once.")
        elif letters(row.role) in _STAFF:
            staff.append(student)
        else:
            groups[team_key(row.team) if row.team else row.number].append(row)
    if not groups and not staff:
        raise InputError("has headings, but no students.", path)
    teams = [_team(rows) for rows in groups.values()]
    uses = Counter(team.name.casefold() for team in teams)
    return Roster(
        tuple(
            _marked(team) if uses[team.name.casefold()] > 1 and not rows[0].team else team
            for team, rows in zip(teams, groups.values(), strict=True)
        ),
        tuple(staff),
    )


def join(roster: Roster, submissions: Sequence[Submission]) -> Joined:
    """Gives each submission of one contest its team. None is merged with another, or dropped."""
    people = [(team, student) for team in roster.teams for student in team.members]
    rows = [Row(number, student, _own_name(team)) for number, (team, student) in enumerate(people)]
    authors = find_authors([(one.team.name, one.origin) for one in submissions], rows)
    owners = [
        list(dict.fromkeys(people[row.number][0] for one in each for row in one.rows))
        for each in authors
    ]
    handed_in = defaultdict(list)
    for submission, teams in zip(submissions, owners, strict=True):
        for team in teams:
            handed_in[team].append(submission.team.name)
    notes = [
        f"{team.name} handed in {len(names)} times: {', '.join(names)}. All of these play. "
        "Exclude those that should not count."
        for team, names in handed_in.items()
        if len(names) > 1
    ]
    joined = []
    for submission, teams, each in zip(submissions, owners, authors, strict=True):
        team = submission.team
        if len(teams) == 1:
            is_only = len(handed_in[teams[0]]) == 1
            name = teams[0].name if is_only else f"{teams[0].name} ({team.name})"
            team = replace(teams[0], name=name)
        elif teams:  # the platform knows of a group, and the roster does not
            team = replace(team, members=tuple(one for own in teams for one in own.members))
        if candidates := [row.student for one in each for row in one.candidates]:
            notes.append(
                f"{submission.team.name} could be {' or '.join(map(described, candidates))}. "
                "The name alone does not tell. Add the platform's ids or logins to the roster."
            )
        joined.append(replace(submission, team=team))
    # No other submission may take the name of a team on the roster.
    others = [n for n, one in enumerate(joined) if [one.team] != owners[n]]
    names = distinct(
        [*(team.name for team in roster.teams), *(joined[n].team.name for n in others)]
    )
    for number, name in zip(others, names[len(roster.teams) :], strict=True):
        joined[number] = replace(joined[number], team=replace(joined[number].team, name=name))
    return Joined(
        joined,
        [team for team in roster.teams if team not in handed_in],
        [one for one, teams in zip(joined, owners, strict=True) if not teams],
        notes,
    )


def described(student: Student) -> str:
    """Tells namesakes apart for the instructor."""
    detail = student.email or student.login or student.id
    return f"{student.name} ({detail})" if student.name and detail else student.name or detail


def _team(rows: list[Row]) -> Team:
    alias = next((row.alias for row in rows if row.alias), "")
    name = one_line(rows[0].team or rows[0].student.name, limits.NAME_CHARS)
    team = Team(name or "student", tuple(row.student for row in rows), alias)
    return team if name else _marked(team)


def _own_name(team: Team) -> str:
    """Empty if the team is only named after its one student, who may have a namesake."""
    return "" if len(team.members) == 1 and team.name == team.members[0].name else team.name


def _marked(team: Team) -> Team:
    """The mark does not depend on the order of the rows, and does not show an address or an id."""
    mark = hashlib.sha256(described(team.members[0]).casefold().encode()).hexdigest()[:4]
    return replace(team, name=f"{team.name} {mark}")
