"""The viewer, the matches that it loads, and the projector's page."""

import functools

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from arena.host.pages.contest import ShownLadder
from arena.host.pages.rendering import render
from arena.host.web.permissions import Access, require
from arena.host.web.replays import visible_replay
from arena.host.web.site import Anyone, TheSite, contest_named
from arena.viewer.page import empty_page, page_policy

router = APIRouter()
_RECENT_MATCHES = 12  # of each game
_VIEWER = {"loader": "load_linked.js", "script_sources": "'self'"}


@router.get("/viewer")
@router.get("/projector/viewer")
def viewer(site: TheSite, visitor: Anyone) -> Response:
    """With `?match=KEY`, the page loads matches/KEY.js from beside itself."""
    require(site.term, visitor, Access.PROJECTOR)
    page, policy = _viewer_page()
    return HTMLResponse(page, headers={"Content-Security-Policy": policy})


@router.get("/matches/{key}.js")
async def viewer_data(request: Request, key: str) -> Response:
    script = await visible_replay(request, key, for_viewer=True)
    return Response(script, media_type="text/javascript")


@router.get("/projector/matches/{key}.js")
async def projector_data(request: Request, key: str) -> Response:
    """The whole class sees a projector, so it has no logs, even if staff are logged in."""
    script = await visible_replay(request, key, for_viewer=True, logs=False)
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
        own_team=None,
        shown=str,  # the whole class sees it, so the aliases stay
        ladders=[ShownLadder(site, one) for one in games],
        recent=[match for _, match in sorted(recent, key=lambda one: one[0])],
    )


@functools.cache
def _viewer_page() -> tuple[str, str]:
    return empty_page(**_VIEWER), page_policy(**_VIEWER) + "frame-ancestors 'self'"
