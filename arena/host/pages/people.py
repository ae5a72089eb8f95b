"""The staff's pages for the roster, the personal links and the extensions."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from arena.host.pages.rendering import render
from arena.host.records import Person
from arena.host.refusals import RefusedError
from arena.host.web.errors import explain, not_found, read_id
from arena.host.web.headers import attachment
from arena.host.web.links import redirect
from arena.host.web.logins import log_in
from arena.host.web.site import Site, Staff, TheSite, contest_named, person_of

router = APIRouter(prefix="/staff")
Field = Annotated[str, Form()]


@router.get("/people")
def people(request: Request, site: TheSite, _: Staff, search: str = "") -> Response:
    """It shows no link, so that it is safe on a screen that students can see."""
    wanted = search.strip().casefold()
    found = [
        person
        for person in site.term.people.everyone()
        if wanted in f"{person.name} {person.email} {person.team}".casefold()
    ]
    found.sort(key=lambda person: (person.team.casefold(), person.name.casefold()))
    join_code = site.term.course.join_code
    return render(request, "people.html", people=found, search=search, join_code=join_code)


@router.get("/links.csv")
def links_file(site: TheSite, _: Staff) -> Response:
    if not site.term.folder.links.is_file():
        raise not_found()
    return Response(site.term.folder.links.read_bytes(), 200, attachment("links.csv"), "text/csv")


@router.get("/people/{person_id}")
def person_page(
    request: Request, site: TheSite, _: Staff, person_id: str, new: bool = False
) -> Response:
    person = _person(site, person_id)
    link = dict(site.term.accounts.links())[person]
    return render(request, "person.html", person=person, link=link, is_new=new)


@router.post("/people/{person_id}")
def new_link(request: Request, site: TheSite, visitor: Staff, person_id: str) -> Response:
    person = _person(site, person_id)
    token = site.term.accounts.new_token(person)
    response = redirect(request, "staff", "people", person.id, new=1)
    # Someone who renews their own link would otherwise be logged out before they see the new one.
    return log_in(request, token, response) if person == person_of(visitor) else response


@router.get("/extensions")
def extensions(request: Request, site: TheSite, _: Staff) -> Response:
    return _extensions_page(request, site)


@router.post("/extensions")
def extend(
    request: Request,
    site: TheSite,
    _: Staff,
    game: Field,
    team: Field,
    until: Field,
    reason: Field = "",
) -> Response:
    contest_named(site, game)
    if not (found := site.term.people.team(read_id(team))):
        raise not_found()
    try:
        site.term.deadlines.extend(game, found.id, until, reason)
    except RefusedError as error:
        entered = {"game": game, "team": found.id, "until": until, "reason": reason}
        return _extensions_page(request, site, explain(error).status_code, str(error), **entered)
    return redirect(request, "staff", "extensions")


@router.post("/extensions/remove")
def remove_extension(
    request: Request, site: TheSite, _: Staff, game: Field, team: Field
) -> Response:
    site.term.deadlines.remove_extension(game, read_id(team))
    return redirect(request, "staff", "extensions")


def _person(site: Site, person_id: str) -> Person:
    person = site.term.people.person(read_id(person_id))
    if not (person and person.is_active):
        raise not_found()
    return person


def _extensions_page(
    request: Request, site: Site, status: int = 200, problem: str = "", /, **entered: object
) -> Response:
    deadlines = site.term.deadlines
    return render(
        request,
        "extensions.html",
        status,
        contests=[(g, deadlines.of(g), deadlines.extensions(g)) for g in site.term.contests],
        teams=site.term.people.teams(),
        problem=problem,
        entered=entered,
    )
