"""The values that the parts of the course server pass to each other.

Times are seconds since the epoch. A `game` is the name of a contest in the course file.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

import msgspec

from arena.tournament.records import Snapshot, Student, Team

Clock = Callable[[], float]
Role = Literal["student", "staff"]
Source = Literal["roster", "join code", "server"]  # the server itself adds one staff account
UploadState = Literal["waiting", "checking", "accepted", "broken", "replaced"]


class Person(msgspec.Struct, frozen=True):
    id: int
    student: Student  # as the roster or the sign-up form gave it, also for staff
    role: Role
    team_id: int | None  # None for staff
    team: str  # its name; empty for staff
    source: Source
    is_active: bool  # False if the roster no longer has this person, who then cannot log in

    @property
    def name(self) -> str:
        return self.student.name or self.student.login or self.student.id or self.student.email

    @property
    def email(self) -> str:
        return self.student.email

    @property
    def is_staff(self) -> bool:
        return self.role == "staff"


class HostedTeam(msgspec.Struct, frozen=True):
    """Its id stays the same when the roster gives it another name."""

    id: int
    name: str
    alias: str
    members: tuple[Person, ...]  # empty if all have left; the team then keeps its uploads

    @property
    def public_name(self) -> str:
        """What other teams and their bots see."""
        return self.alias or self.name

    def for_tournament(self) -> Team:
        return Team(self.name, tuple(one.student for one in self.members), self.alias)


class Verdict(msgspec.Struct, frozen=True):
    """What the build and the trial match showed."""

    snapshot: Snapshot | None  # None if the upload is broken
    problem: str = ""  # one line
    log: str = ""  # only the team and staff may see it
    played: str = ""  # the file that plays
    content: str = ""  # a hash that is the same for uploads with the same bot


class Upload(msgspec.Struct, frozen=True):
    id: int
    game: str
    team_id: int
    team: str
    person_id: int
    file_name: str
    path: Path  # the bytes that were sent, in a file that is called `file_name`
    size: int
    sha256: str
    received_at: float
    late: bool  # by the team's deadline as it is now
    state: UploadState
    verdict: Verdict | None

    @property
    def problem(self) -> str:
        return self.verdict.problem if self.verdict else ""

    @property
    def snapshot(self) -> Snapshot | None:
        """Set if the upload works, that is, if it is accepted or replaced."""
        return self.verdict.snapshot if self.verdict else None


class Extension(msgspec.Struct, frozen=True):
    game: str
    team_id: int
    team: str
    until: float
    reason: str
