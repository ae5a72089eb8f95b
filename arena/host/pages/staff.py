"""The staff's overview of the class and the queue, and the pages for grading."""

import csv
import io
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import HTMLResponse

from arena.host.pages.rendering import render
from arena.host.records import HostedTeam, Upload
from arena.host.term import Term
from arena.host.web.errors import not_found
from arena.host.web.links import redirect
from arena.host.web.permissions import PUBLIC_PROJECTOR, Access, Visitor, may
from arena.host.web.site import Site, Staff, TheSite
from arena.tournament.review.report import REPORT
from arena.viewer.page import policy_hash

router = APIRouter(prefix="/staff")
# The report is written as a file that stands alone, so its style is inside it.
_REPORT_POLICY = "default-src 'none'; style-src {}; img-src data:; frame-ancestors 'none'"


class TeamState(NamedTuple):
    team: HostedTeam
    entry: Upload | None
    newest: Upload | None
    deadline: float | None


class ClassState:
    """How far the teams are in one game."""

    def __init__(self, term: Term, game: str, teams: list[HostedTeam]) -> None:
        self.game = game
        self.deadline = term.deadlines.of(game)
        self.teams = [
            TeamState(
                team,
                term.uploads.entry(game, team.id),
                next(iter(term.uploads.of_team(game, team.id, limit=1)), None),
                term.deadlines.of(game, team.id),
            )
            for team in teams
        ]
        self.counting = [one for one in self.teams if one.entry]
        self.missing = [one for one in self.teams if not one.newest]
        self.broken = [one for one in self.teams if one.newest and one.newest.state == "broken"]
        self.only_late = [
            one for one in self.teams if not one.entry and one.newest and one.newest.snapshot
        ]
        self.with_time_left = [o for o in self.teams if o.deadline and o.deadline > term.clock()]


@router.get("")
def overview(request: Request, site: TheSite, _: Staff) -> Response:
    return render(
        request,
        "overview.html",
        classes=_classes(site.term),
        queue=site.matches.status(),
        is_projector_public=may(site.term, Visitor(), Access.PROJECTOR),
        has_aliases=site.term.course.has_aliases,
    )


@router.post("/projector")
def set_projector(
    request: Request, site: TheSite, _: Staff, public: Annotated[bool, Form()]
) -> Response:
    site.term.database.store_setting(PUBLIC_PROJECTOR, public)
    return redirect(request, "staff")


@router.get("/grading")
def grading(request: Request, site: TheSite, _: Staff) -> Response:
    state = site.matches.grading()
    is_busy = state.state in ("waiting", "running")
    classes = [] if is_busy else _classes(site.term)
    changed = {
        one.team.name
        for each in classes
        for one in each.counting
        if one.entry and state.requested_at and one.entry.received_at > state.requested_at
    }
    return render(
        request,
        "grading.html",
        grading=state,
        is_busy=is_busy,
        classes=classes,
        changed=sorted(changed),
        is_graded=site.term.course.is_graded,
        points=_points(site),
    )


@router.post("/grading")
def start_grading(request: Request, site: TheSite, _: Staff) -> Response:
    site.matches.start_grading()
    return redirect(request, "staff", "grading")


@router.get("/grading/report")
def private_report(site: TheSite, _: Staff) -> Response:
    path = site.term.folder.grading / REPORT
    if not (site.matches.grades_file() and path.is_file()):
        raise not_found()
    # The file's own links lead to the files beside it, which the server has in other places.
    page = path.read_text("utf-8").replace('"../index.html">Standings', '"../grading">Grading', 1)
    page = page.replace('href="../grades.csv"', 'href="../../api/grades.csv"', 1)
    style = page.partition("<style>")[2].partition("</style>")[0]
    policy = _REPORT_POLICY.format(policy_hash(style))
    return HTMLResponse(page, headers={"Content-Security-Policy": policy})


def _classes(term: Term) -> list[ClassState]:
    teams = term.people.teams()
    return [ClassState(term, game, teams) for game in term.contests]


def _points(site: Site) -> list[dict[str, str]]:
    """The rows of grades.csv."""
    if not (path := site.matches.grades_file()):
        return []
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))
