"""Finds out who sends a request, and refuses it if need be, before any of its body is read."""

import logging
from collections.abc import Callable

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from arena.host.records import Person
from arena.host.web.cookies import sessions_in
from arena.host.web.cross_site import is_cross_site
from arena.host.web.errors import not_found, read_id
from arena.host.web.permissions import Access, Visitor, login_needed, require
from arena.host.web.site import site_of

_log = logging.getLogger(__name__)
_POSTS_WITHOUT_LOGIN = ("/login", "/logout", "/join", "/api/join")


class Gate:
    def __init__(self, app: ASGIApp, refuse: Callable[[Request, Exception], Response]) -> None:
        self._app = app
        self._refuse = refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, has_answered = Request(scope), False

        async def send_and_note(message: Message) -> None:
            nonlocal has_answered
            has_answered = True
            await send(message)

        try:
            await run_in_threadpool(_admit, request)
            await self._app(scope, receive, send_and_note)
        except Exception as error:
            if has_answered:
                raise
            response = await run_in_threadpool(self._refuse, request, error)
            await response(scope, receive, send)


def _admit(request: Request) -> None:
    site, path = site_of(request), request.scope["path"]
    visitor = request.scope["arena.visitor"] = Visitor(_person(request))
    if visitor.person:
        site.limits.requests.count(visitor.person.id)
    is_reading = request.method in ("GET", "HEAD")
    if not is_reading:
        if not (visitor.person or path in _POSTS_WITHOUT_LOGIN or path.startswith("/login/")):
            raise login_needed()
        if is_cross_site(request.headers, site.public_url):
            _log.warning(
                "A form from another website was refused. If the form was this server's own, "
                "give the address that browsers use with --public-url."
            )
            raise HTTPException(403, "This request came from another website, so it was refused.")
    if (team_id := request.query_params.get("as")) is not None:
        require(site.term, visitor, Access.STAFF)
        if not (team := site.term.people.team(read_id(team_id))):
            raise not_found()
        request.scope["arena.visitor"] = Visitor(visitor.person, team)
        if not is_reading and path != "/logout":
            raise HTTPException(403, "You are looking at a team's pages, and cannot act for it.")


def _person(request: Request) -> Person | None:
    accounts = site_of(request).term.accounts
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":  # a proxy's own password uses another scheme
        return accounts.with_token(token.strip())
    return next(filter(None, map(accounts.with_session, sessions_in(request))), None)
