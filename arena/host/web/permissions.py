"""Decides who may see what. Every route and page asks `may`, and nothing else decides."""

import dataclasses
import enum

from starlette.exceptions import HTTPException

from arena.host.records import HostedTeam, Person
from arena.host.term import Term
from arena.host.web.errors import not_found

PUBLIC_PROJECTOR = "public_projector"  # the key of a setting that staff can change


class Access(enum.Enum):
    PROJECTOR = enum.auto()  # the ladder and recent rated matches, without any logs
    CLASS = enum.auto()  # the ladder, the settings, and matches without their logs
    TEAM = enum.auto()  # one team's uploads, source and logs
    REAL_NAME = enum.auto()  # which team is behind an alias
    STAFF = enum.auto()  # the roster, links, queue, extensions, grading and graded matches


@dataclasses.dataclass(frozen=True)
class Visitor:
    """Who asks. Staff who add `?as=TEAM_ID` to an address get exactly that team's rights."""

    person: Person | None = None
    as_team: HostedTeam | None = None

    @property
    def is_staff(self) -> bool:
        return bool(self.person and self.person.is_staff and not self.as_team)

    @property
    def team_id(self) -> int | None:
        if self.as_team:
            return self.as_team.id
        return self.person.team_id if self.person else None


def may(term: Term, visitor: Visitor, access: Access, *owners: int | None) -> bool:
    """`owners` are the ids of the teams that the thing belongs to."""
    if visitor.person is None:
        return access is Access.PROJECTOR and term.database.setting(PUBLIC_PROJECTOR, bool, False)
    if visitor.is_staff:
        return True
    is_owner = visitor.team_id is not None and visitor.team_id in owners
    match access:
        case Access.PROJECTOR | Access.CLASS:
            return True
        case Access.TEAM:
            return is_owner
        case Access.REAL_NAME:
            return is_owner or not term.course.has_aliases
        case Access.STAFF:
            return False


def require(term: Term, visitor: Visitor, access: Access, *owners: int | None) -> None:
    if not may(term, visitor, access, *owners):
        raise not_found() if visitor.person else login_needed()


def login_needed() -> HTTPException:
    detail = "Open your personal link to log in. If it no longer works, ask the course staff."
    return HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
