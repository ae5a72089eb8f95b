"""The routes under /api for the ladder, matches and grading."""

from typing import Annotated

import msgspec
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from arena.core.replay.file_format import SUFFIX
from arena.host.matches.grading import GradingState
from arena.host.web.headers import attachment
from arena.host.web.names import Names
from arena.host.web.replays import visible_replay
from arena.host.web.site import LoggedIn, Staff, TheSite, contest_named

router = APIRouter(prefix="/api")


class Standing(BaseModel):
    name: str
    rank: int
    rating: float
    low: float
    high: float
    matches: int
    close_to_next: bool


class Standings(BaseModel):
    standings: list[Standing]


class MatchRow(BaseModel):
    key: str
    names: list[str]
    rated: bool
    ranks: list[int]
    has_replay: bool


class MatchList(BaseModel):
    matches: list[MatchRow]
    next: int | None


class Challenge(BaseModel):
    opponent: str


class Scrimmage(BaseModel):
    id: int
    state: str


class Grading(BaseModel):
    state: str
    played: int
    planned: int
    problem: str | None
    warnings: list[str]


@router.get("/games/{game}/standings")
def standings(site: TheSite, visitor: LoggedIn, game: str) -> Standings:
    """The ladder, best first."""
    contest_named(site, game)
    names = Names(site.term, visitor)
    rows = [
        Standing.model_validate(msgspec.structs.asdict(one) | {"name": names.shown(one.name)})
        for one in site.matches.standings(game)
    ]
    return Standings(standings=rows)


@router.get("/games/{game}/matches")
def matches(
    site: TheSite,
    visitor: LoggedIn,
    game: str,
    team: str = "",
    before: Annotated[int | None, Query(description="`next` of the page before.")] = None,
) -> MatchList:
    """Ladder matches and scrimmages, newest first. `next` is null on the last page."""
    contest_named(site, game)
    names = Names(site.term, visitor)
    page = site.matches.page(game, names.public(team), before=before)
    if page is None:
        raise HTTPException(404, "No team and no reference bot has this name.")
    rows = [
        MatchRow(
            key=one.key,
            names=list(map(names.shown, one.names)),
            rated=one.rated,
            ranks=[seat.rank for seat in one.seats],
            has_replay=one.has_replay,
        )
        for one in page.matches
    ]
    return MatchList(matches=rows, next=page.next)


@router.get("/matches/{key}/replay", response_class=Response)
async def replay(request: Request, _: LoggedIn, key: str) -> Response:
    """A replay for `arena view` and `arena debug`, with your team's logs and nobody else's."""
    content = await visible_replay(request, key)
    headers = attachment(f"{key}{SUFFIX}")
    return Response(content, headers=headers, media_type="application/octet-stream")


@router.post("/games/{game}/scrimmages", status_code=202)
def add_scrimmage(site: TheSite, visitor: LoggedIn, game: str, challenge: Challenge) -> Scrimmage:
    """Asks for an unrated match against a team or a reference bot."""
    contest_named(site, game)
    opponent = Names(site.term, visitor).public(challenge.opponent)
    asked = site.matches.request_scrimmage(game, visitor.team_id, opponent)
    return Scrimmage(id=asked.id, state=asked.state)


@router.post("/grading", status_code=202)
def start_grading(site: TheSite, _: Staff) -> Grading:
    """Starts the graded tournament of the uploads that count. It is only for staff."""
    return _grading(site.matches.start_grading())


@router.get("/grading")
def grading(site: TheSite, _: Staff) -> Grading:
    """`state` is idle, waiting, running, done or failed. It is only for staff."""
    return _grading(site.matches.grading())


@router.get("/grades.csv", response_class=Response)
def grades(site: TheSite, _: Staff) -> Response:
    """The grades, once the grading is done. They are only for staff."""
    if not (path := site.matches.grades_file()):
        raise HTTPException(404, "There are no grades yet. Start the grading, and wait for it.")
    return Response(path.read_bytes(), headers=attachment(path.name), media_type="text/csv")


def _grading(now: GradingState) -> Grading:
    return Grading(
        state=now.state,
        played=now.played,
        planned=now.planned,
        problem=now.problem or None,
        warnings=list(now.warnings),
    )
