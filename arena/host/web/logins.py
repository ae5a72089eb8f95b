"""Logging in with a personal link, logging out, and signing up with the join code."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from starlette.exceptions import HTTPException

from arena.host.records import Person
from arena.host.refusals import WrongJoinCodeError
from arena.host.web.cookies import sessions_in, set_session
from arena.host.web.links import redirect
from arena.host.web.site import Notice, TheSite, site_of

router = APIRouter(include_in_schema=False)


@router.api_route("/login/{token}", methods=["GET", "HEAD"])
def show_button(request: Request, site: TheSite, token: str) -> Response:
    """Changes nothing, because mail scanners open links."""
    if not (person := site.term.accounts.with_token(token)):
        raise _invalid_link()
    text = f"This is the personal link of {person.name}. Do not share it."
    return site.show_notice(request, Notice("Log in", text, token))


@router.post("/login")
def log_in_with_button(request: Request, token: Annotated[str, Form()]) -> Response:
    return log_in(request, token)


@router.post("/login/{token}")
def log_in_with_link(request: Request, token: str) -> Response:
    return log_in(request, token)


@router.post("/logout")
def log_out(request: Request) -> Response:
    _end_sessions(request)
    response = redirect(request, **{"as": None})
    set_session(request, response, "")
    return response


def log_in(request: Request, token: str, response: Response | None = None) -> Response:
    """Adds the cookie to `response`, which by default leads to the start page."""
    site = site_of(request)
    if person := site.term.accounts.with_token(token):
        site.limits.logins.count(person.id)
    if not (session := person and site.term.accounts.log_in(token)):
        raise _invalid_link()
    _end_sessions(request)
    response = response or redirect(request)
    set_session(request, response, session)
    return response


def sign_up(request: Request, code: str, name: str, email: str, team: str) -> tuple[Person, str]:
    """The new person and their token. There is no account yet, so the limits are by address."""
    site, address = site_of(request), request.client and request.client.host
    # Each try is counted first, so that many tries at the same moment cannot pass together.
    site.limits.sign_up_tries.count(address)
    is_wrong = False
    try:
        site.limits.sign_ups.count(address)
        return site.term.accounts.sign_up(code, name, email, team)
    except WrongJoinCodeError:
        is_wrong = True
        raise
    finally:
        if not is_wrong:
            site.limits.sign_up_tries.take_back(address)


def _end_sessions(request: Request) -> None:
    accounts = site_of(request).term.accounts
    for session in filter(accounts.with_session, sessions_in(request)):
        accounts.log_out(session)


def _invalid_link() -> HTTPException:
    detail = "This link does not work. Copy all of it, or ask the course staff for a new one."
    return HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
