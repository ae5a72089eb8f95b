"""Looks up the people and teams of a hosted course."""

from collections import defaultdict

from arena.host.records import HostedTeam, Person
from arena.host.storage.database import Database
from arena.tournament.records import Student


class People:
    def __init__(self, database: Database) -> None:
        self._database = database

    def person(self, person_id: int) -> Person | None:
        return next(iter(self.where("people.id = ?", person_id)), None)

    def everyone(self, *, with_former: bool = False) -> list[Person]:
        return self.where("is_active OR ?", with_former)

    def team(self, team_id: int) -> HostedTeam | None:
        return self._team("id = ?", team_id)

    def team_named(self, name: str) -> HostedTeam | None:
        return self._team("name = ?", name)

    def team_known_as(self, public_name: str) -> HostedTeam | None:
        return self._team("coalesce(nullif(alias, ''), name) = ?", public_name)

    def teams(self, *, with_former: bool = False) -> list[HostedTeam]:
        """A former team is one whose members have all left it."""
        members = defaultdict(list)
        for person in self.everyone():
            members[person.team_id].append(person)
        rows = self._database.read("SELECT id, name, alias FROM teams ORDER BY name COLLATE NOCASE")
        return [
            HostedTeam(team_id, name, alias, tuple(members[team_id]))
            for team_id, name, alias in rows
            if with_former or members[team_id]
        ]

    def where(self, condition: str, *values: object) -> list[Person]:
        rows = self._database.read(
            "SELECT people.id, role, team_id, teams.name, source, is_active, "
            "people.name, email, login, platform_id "
            "FROM people LEFT JOIN teams ON teams.id = team_id "
            f"WHERE {condition} ORDER BY people.id",
            *values,
        )
        return [
            Person(number, Student(*student), role, team_id, team or "", source, bool(is_active))
            for number, role, team_id, team, source, is_active, *student in rows
        ]

    def _team(self, condition: str, value: object) -> HostedTeam | None:
        query = f"SELECT id, name, alias FROM teams WHERE {condition}"
        for team_id, name, alias in self._database.read(query, value):
            members = self.where("team_id = ? AND is_active", team_id)
            return HostedTeam(team_id, name, alias, tuple(members))
        return None
