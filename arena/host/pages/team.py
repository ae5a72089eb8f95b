"""A team's own pages: what counts, its versions, its uploads and its scrimmages."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from arena.host.pages.rating_chart import NumberedUpload, RatingChart
from arena.host.pages.rendering import render
from arena.host.refusals import RefusedError
from arena.host.uploads import UPLOAD_BYTES
from arena.host.web.api import visible_upload
from arena.host.web.errors import explain
from arena.host.web.links import redirect
from arena.host.web.permissions import Access, Visitor, may, require
from arena.host.web.site import LoggedIn, Site, TheSite, contest_named
from arena.host.web.uploading import receive_upload
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.grades import ContestGrader

router = APIRouter()
_VERSIONS_ON_A_PAGE = 10
_VERSIONS_FOR_CHART = 40  # some of them are broken, and have no rating


@router.get("/")
def start(request: Request, site: TheSite, visitor: LoggedIn) -> Response:
    """A student starts with the game whose deadline comes next."""
    term = site.term
    if may(term, visitor, Access.STAFF):
        return redirect(request, "staff")
    deadlines = {game: term.deadlines.of(game, visitor.team_id) for game in term.contests}
    ahead = {game: end for game, end in deadlines.items() if end and end > term.clock()}
    game = min(ahead, key=lambda game: ahead[game], default=next(iter(term.contests)))
    return redirect(request, "games", game)


@router.get("/games/{game}")
def own_bot(
    request: Request,
    site: TheSite,
    visitor: LoggedIn,
    game: str,
    page: Annotated[int, Query(ge=1, le=100_000)] = 1,
) -> Response:
    contest_named(site, game)
    if visitor.team_id is None:
        return redirect(request, "games", game, "ladder")
    return _own_bot(request, site, visitor, game, page)


@router.post("/games/{game}/uploads")
async def upload(request: Request, site: TheSite, visitor: LoggedIn, game: str) -> Response:
    contest_named(site, game)
    try:
        await receive_upload(request, game)
    except (RefusedError, HTTPException) as error:
        return await run_in_threadpool(_refused, request, site, visitor, game, error, "upload")
    return redirect(request, "games", game)


@router.post("/games/{game}/scrimmages")
def scrimmage(
    request: Request,
    site: TheSite,
    visitor: LoggedIn,
    game: str,
    opponent: Annotated[str, Form()] = "",
) -> Response:
    contest_named(site, game)
    try:
        site.matches.request_scrimmage(game, visitor.team_id, opponent)
    except RefusedError as error:
        return _refused(request, site, visitor, game, error, "scrimmage")
    response = redirect(request, "games", game)
    response.headers["location"] += "#scrimmages"
    return response


@router.get("/uploads/{upload_id}")
def receipt(request: Request, site: TheSite, visitor: LoggedIn, upload_id: str) -> Response:
    found = visible_upload(site, visitor, upload_id)
    return render(
        request,
        "upload.html",
        game=found.game,
        upload=found,
        entry=site.term.uploads.entry(found.game, found.team_id),
        sender=site.term.people.person(found.person_id),
    )


def _refused(
    request: Request, site: Site, visitor: Visitor, game: str, error: Exception, what: str
) -> Response:
    if visitor.team_id is None:
        raise error
    refusal = explain(error)
    problem = f"The {what} was refused. {refusal.detail}"
    response = _own_bot(request, site, visitor, game, 1, problem)
    response.status_code = refusal.status_code
    response.headers.update(refusal.headers or {})
    return response


def _own_bot(
    request: Request, site: Site, visitor: Visitor, game: str, page: int, problem: str = ""
) -> Response:
    term, matches, team_id = site.term, site.matches, visitor.team_id
    require(term, visitor, Access.TEAM, team_id)
    assert team_id is not None
    contest, count = term.contests[game], term.uploads.count(game, team_id)

    def versions(limit: int, offset: int) -> list[NumberedUpload]:
        found = matches.versions(game, team_id, limit, offset)
        return [NumberedUpload(count - offset - n, *one) for n, one in enumerate(found)]

    recent = versions(_VERSIONS_FOR_CHART, 0)
    standings, references = matches.standings(game), matches.references(game)
    entry = term.uploads.entry(game, team_id)
    working = term.uploads.latest_working(game, team_id)
    entry_rating = entry and matches.rating(entry)
    # The verdicts on a team that is not in a contest still put each rule into words.
    unjudged = ContestGrader(ContestResult(contest, [], [], [], [])).verdicts("")
    verdicts = matches.rules_met(game, team_id) if entry_rating else []
    rated_references = [one for one in standings if one.name in references and one.matches]
    return render(
        request,
        "own_bot.html",
        game=game,
        problem=problem,
        entry=entry,
        entry_rating=entry_rating,
        entry_number=next((one.number for one in recent if one.upload == entry), None),
        newest=recent[0] if recent else None,
        working=working,
        rules=verdicts or unjudged,
        is_judged=bool(verdicts),
        deadline=term.deadlines.of(game, team_id),
        class_deadline=term.deadlines.of(game),
        upload_bytes=UPLOAD_BYTES,
        versions=versions(_VERSIONS_ON_A_PAGE, (page - 1) * _VERSIONS_ON_A_PAGE),
        page=page,
        has_next_page=count > page * _VERSIONS_ON_A_PAGE,
        chart=RatingChart(recent, rated_references),
        loss=matches.instructive_loss(game, team_id),
        standings=standings,
        references=references,
        scrimmages=[
            (one, matches.match(one.key) if one.key else None)
            for one in matches.scrimmages(game, team_id)
        ],
    )
