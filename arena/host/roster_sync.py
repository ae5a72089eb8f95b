"""Brings the stored people and teams in line with the roster. Nothing is ever deleted.

Uploads belong to a team. A stored team goes on as the roster's team that has its members, whatever
that team is called now. So a name that is used again never gives strangers a team's source.
"""

import sqlite3
from collections import Counter
from collections.abc import Sequence

from arena.core.errors import Warn
from arena.core.results import distinct
from arena.host.people import People
from arena.host.records import HostedTeam, Person, Role
from arena.host.storage.database import Database
from arena.tournament.people.matching import team_key
from arena.tournament.people.names import could_be_same
from arena.tournament.people.roster import Roster, described
from arena.tournament.records import Student, Team


def sync_roster(roster: Roster, database: Database, people: People, warn: Warn) -> None:
    stored = [one for one in people.everyone(with_former=True) if one.source != "server"]
    before = people.teams(with_former=True)
    listed = [*roster.staff, *(student for team in roster.teams for student in team.members)]
    known = _recognise(listed, roster.teams, stored)
    _report_accounts(listed, known, stored, warn)
    continued = _continued_teams(roster.teams, known, stored, before)
    with database.write() as writer:
        if not people.where("source = 'server'"):
            writer.execute(
                "INSERT INTO people (name, role, source) VALUES ('Staff', 'staff', 'server')"
            )
        on_roster = {person.id for person in known.values()}
        for person in stored:
            if person.source == "roster" and person.is_active and person.id not in on_roster:
                writer.execute("UPDATE people SET is_active = 0 WHERE id = ?", (person.id,))
                warn(f"{described(person.student)} is no longer on the roster, and cannot log in.")
        for student in roster.staff:
            _store(writer, student, known.get(student), "staff", None)
        for team in roster.teams:
            team_id = continued.get(team)
            if team_id is None:
                team_id = writer.execute("INSERT INTO teams (name) VALUES ('')").lastrowid
            query = "UPDATE teams SET name = ? WHERE id = ? AND name != ?"
            writer.execute(query, (team.name, team_id, team.name))
            for student in team.members:
                _store(writer, student, known.get(student), "student", team_id)
        others = [team for team in before if team.id not in continued.values()]
        names = distinct([*(team.name for team in roster.teams), *(team.name for team in others)])
        for other, name in zip(others, names[len(roster.teams) :], strict=True):
            if name != other.name:
                writer.execute("UPDATE teams SET name = ? WHERE id = ?", (name, other.id))
    _report_teams(before, database, people, warn)


def _recognise(
    listed: Sequence[Student], teams: Sequence[Team], stored: Sequence[Person]
) -> dict[Student, Person]:
    """A name counts last, and only if just one listed and one stored person are left with it."""
    team_names = {student: team.name for team in teams for student in team.members}
    known: dict[Student, Person] = {}
    for field in ("email", "login", "id", "name"):
        taken = {person.id for person in known.values()}
        free = [
            person
            for person in stored
            # Nobody has checked what a person entered at the sign-up.
            if person.id not in taken and person.source == "roster"
        ]
        open_students = [student for student in listed if student not in known]
        uses = Counter(_value(student, field) for student in open_students)
        by_value: dict[str, list[Person]] = {}
        for person in free:
            by_value.setdefault(_value(person.student, field), []).append(person)
        for student in open_students:
            value = _value(student, field)
            fitting = by_value.get(value, []) if value and uses[value] == 1 else []
            team = team_names.get(student, "")
            if len(fitting) == 1 and not _contradict(student, team, fitting[0], field):
                known[student] = fitting[0]
    return known


def _value(student: Student, field: str) -> str:
    value: str = getattr(student, field)
    return value.casefold()


def _contradict(first: Student, team: str, person: Person, field: str) -> bool:
    second = person.student
    if field == "id":  # it may be only the number of a row
        return bool(first.name and second.name) and not could_be_same(first.name, second.name)
    # Within one team, another address is a correction. Elsewhere it may be a namesake's.
    fields = ("login", "id") if team == person.team else ("email", "login", "id")
    pairs = [(_value(first, one), _value(second, one)) for one in fields]
    return field == "name" and any(one and other and one != other for one, other in pairs)


def _continued_teams(
    teams: Sequence[Team],
    known: dict[Student, Person],
    stored: Sequence[Person],
    before: Sequence[HostedTeam],
) -> dict[Team, int]:
    """The id of the stored team that each of the roster's teams continues, if there is one."""
    names = {team.id: team_key(team.name) for team in before}
    current = Counter(person.team_id for person in stored if person.is_active)
    candidates = []
    for team in teams:
        members = [known[student] for student in team.members if student in known]
        for team_id in {person.team_id for person in members if person.team_id is not None}:
            shared = sum(person.team_id == team_id and person.is_active for person in members)
            has_name = names[team_id] == team_key(team.name)
            has_most = 2 * shared > current[team_id] or not current[team_id]
            if has_name or has_most:
                candidates.append(((shared > 0, has_name, shared, -team_id), team, team_id))
    continued: dict[Team, int] = {}
    for _, team, team_id in sorted(candidates, key=lambda one: one[0], reverse=True):
        if team not in continued and team_id not in continued.values():
            continued[team] = team_id
    return continued


def _store(
    writer: sqlite3.Connection,
    student: Student,
    person: Person | None,
    role: Role,
    team_id: int | None,
) -> None:
    values = (student.name, student.email, student.login, student.id, role, team_id)
    columns = "name, email, login, platform_id, role, team_id"
    if person is None:
        query = f"INSERT INTO people ({columns}, source) VALUES (?, ?, ?, ?, ?, ?, 'roster')"
        writer.execute(query, values)
    elif not person.is_active or (person.student, person.role, person.team_id) != (
        student,
        role,
        team_id,
    ):
        query = f"UPDATE people SET ({columns}) = (?, ?, ?, ?, ?, ?), is_active = 1 WHERE id = ?"
        writer.execute(query, (*values, person.id))


def _report_accounts(
    listed: Sequence[Student], known: dict[Student, Person], stored: Sequence[Person], warn: Warn
) -> None:
    signed_up = {one.email.casefold(): one for one in stored if one.source == "join code"}
    for student in (one for one in listed if one.email):
        email, person = student.email.casefold(), known.get(student)
        if person and person.email.casefold() not in ("", email):
            change = f"{described(student)} had the address {person.email}, and keeps that account."
            warn(f"{change} If the old link may have reached someone else, issue a new one.")
        elif not person and email in signed_up:
            problem = f"{described(student)} is new on the roster, and gets a new account."
            warn(f"{problem} The team {signed_up[email].team} signed up with the same address.")


def _report_teams(
    before: Sequence[HostedTeam], database: Database, people: People, warn: Warn
) -> None:
    """Names every change in who has a team's uploads."""
    with_uploads = {team_id for (team_id,) in database.read("SELECT DISTINCT team_id FROM uploads")}
    after = {team.id: team for team in people.teams(with_former=True)}
    for old in (team for team in before if team.id in with_uploads):
        new = after[old.id]
        if new.name != old.name:
            warn(f"The team {old.name} is now called {new.name}, and keeps its uploads.")
        if left := _only_in(old, new):
            warn(f"{left} left the team {new.name}. The uploads stay with that team.")
        if joined := _only_in(new, old):
            warn(f"{joined} joined the team {new.name}, and can now see its uploads.")
        if old.members and not new.members:
            warn(f"The team {new.name} has no members now. Its uploads are kept, but not graded.")


def _only_in(team: HostedTeam, other: HostedTeam) -> str:
    ids = {person.id for person in other.members}
    return ", ".join(described(person.student) for person in team.members if person.id not in ids)
