"""The page on which people sign up with the join code."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from arena.host.pages.rendering import render
from arena.host.refusals import RefusedError
from arena.host.web.errors import explain, not_found
from arena.host.web.logins import log_in, sign_up
from arena.host.web.site import TheSite

router = APIRouter()
Field = Annotated[str, Form()]


@router.get("/join")
def join_form(request: Request, site: TheSite) -> Response:
    if not site.term.course.join_code:
        raise not_found()
    return render(request, "join.html", entered={}, problem="")


@router.post("/join")
def join(
    request: Request,
    site: TheSite,
    code: Field,
    name: Field = "",
    email: Field = "",
    team: Field = "",
) -> Response:
    if not site.term.course.join_code:
        raise not_found()
    try:
        person, token = sign_up(request, code, name, email, team)
    except RefusedError as error:
        entered = {"code": code, "name": name, "email": email, "team": team}
        status = explain(error).status_code
        return render(request, "join.html", status, entered=entered, problem=str(error))
    page = render(request, "joined.html", person=person, link=site.term.accounts.link(token))
    return log_in(request, token, page)
