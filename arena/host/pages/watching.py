"""The viewer, the matches that it loads, and the projector's page."""

import functools

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from arena.host.pages.contest import ShownLadder
from arena.host.pages.rendering import render
from arena.host.web.errors import not_found
from arena.host.web.permissions import Access, Visitor, may, require
from arena.host.web.site import Anyone, Site, TheSite, contest_named
from arena.viewer.page import empty_page, page_policy

router = APIRouter()
_RECENT_MATCHES = 12  # of each game
_VIEWER = {"loader": "load_linked.js", "script_sources": "'self'"}


@router.get("/viewer")
def viewer(site: TheSite, visitor: Anyone, match: str = "") -> Response:
    _require_match(site, visitor, match)
    page, policy = _viewer_page()
    return HTMLResponse(page, headers={"Content-Security-Policy": policy})


@router.get("/matches/{key}.js")
def viewer_data(site: TheSite, visitor: Anyone, key: str) -> Response:
    _require_match(site, visitor, key)
    is_staff = may(site.term, visitor, Access.STAFF)
    if not (script := site.matches.viewer_script(key, visitor.team_id, is_staff=is_staff)):
        raise not_found()
    return Response(script, media_type="text/javascript")


@router.get("/projector")
def projector(request: Request, site: TheSite, visitor: Anyone, game: str = "") -> Response:
    """Without `game`, it shows all games in turn."""
    require(site.term, visitor, Access.PROJECTOR)
    games = [contest_named(site, game).name] if game else list(site.term.contests)
    pages = [site.matches.page(one, limit=_RECENT_MATCHES) for one in games]
    recent = [
        (place, match)
        for page in filter(None, pages)
        for place, match in enumerate(one for one in page.matches if one.rated and one.has_replay)
    ]
    return render(
        request,
        "projector.html",
        chosen=game or None,
        ladders=[ShownLadder(site, one) for one in games],
        recent=[match for _, match in sorted(recent, key=lambda one: one[0])],
    )


def _require_match(site: Site, visitor: Visitor, key: str) -> None:
    """A key that the ladder does not know can be that of a graded match."""
    if match := site.matches.match(key):
        access = Access.PROJECTOR if match.rated else Access.TEAM
        require(site.term, visitor, access, *match.team_ids)
    else:
        require(site.term, visitor, Access.STAFF)


@functools.cache
def _viewer_page() -> tuple[str, str]:
    return empty_page(**_VIEWER), page_policy(**_VIEWER) + "frame-ancestors 'self'"
