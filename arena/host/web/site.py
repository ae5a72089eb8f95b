"""What every route can use, and the parameters through which a route asks for it."""

import collections
import dataclasses
from collections.abc import Callable
from typing import Annotated

import anyio
from fastapi import Depends, Request, Response

from arena.host.matches.service import Matches
from arena.host.records import Person
from arena.host.term import Term
from arena.host.web.errors import not_found
from arena.host.web.permissions import Access, Visitor, require
from arena.host.web.rate_limit import Limits
from arena.tournament.course.spec import Contest


@dataclasses.dataclass(frozen=True)
class Notice:
    """A page with one message. With a `token`, it has a button that posts the token to `login`."""

    title: str
    text: str
    token: str = ""


ShowNotice = Callable[[Request, Notice], Response]


@dataclasses.dataclass(frozen=True)
class Site:
    term: Term
    matches: Matches
    public_url: str | None
    show_notice: ShowNotice
    limits: Limits = dataclasses.field(default_factory=Limits)
    uploading: collections.Counter[int] = dataclasses.field(default_factory=collections.Counter)
    replay_threads: anyio.CapacityLimiter = dataclasses.field(
        default_factory=lambda: anyio.CapacityLimiter(4)
    )


def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


def visitor_of(request: Request) -> Visitor:
    visitor: Visitor = request.scope.get("arena.visitor", Visitor())
    return visitor


# The next two wait for nothing, and FastAPI would use a thread for each one that is not `async`.


async def _site(request: Request) -> Site:
    return site_of(request)


async def _anyone(request: Request) -> Visitor:
    return visitor_of(request)


def _logged_in(request: Request) -> Visitor:
    require(site_of(request).term, visitor_of(request), Access.CLASS)
    return visitor_of(request)


def _staff(request: Request) -> Visitor:
    require(site_of(request).term, visitor_of(request), Access.STAFF)
    return visitor_of(request)


TheSite = Annotated[Site, Depends(_site)]
Anyone = Annotated[Visitor, Depends(_anyone)]
LoggedIn = Annotated[Visitor, Depends(_logged_in)]
Staff = Annotated[Visitor, Depends(_staff)]


def person_of(visitor: Visitor) -> Person:
    assert visitor.person, "the route must ask for `LoggedIn` or `Staff`"
    return visitor.person


def contest_named(site: Site, game: str) -> Contest:
    if game not in site.term.contests:
        error = not_found()
        error.detail = f"This course has no such game. It has: {', '.join(site.term.contests)}."
        raise error
    return site.term.contests[game]
