"""Fills in the templates, and serves the style and the scripts."""

import functools
import hashlib
import shlex
from importlib.resources import files
from typing import NamedTuple

import jinja2
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from arena.core import limits
from arena.core.text import counted, printable
from arena.host.web.errors import not_found
from arena.host.web.links import link
from arena.host.web.names import Names
from arena.host.web.site import Notice, site_of, visitor_of
from arena.tournament.reports.site import page_style, page_templates

router = APIRouter()
_SPANS = (("day", 86_400), ("hour", 3600), ("minute", 60))


class _Asset(NamedTuple):
    text: str
    media_type: str
    version: str  # changes with the text, so that a browser can keep its copy


def render(request: Request, template: str, status: int = 200, **values: object) -> HTMLResponse:
    term, visitor = site_of(request).term, visitor_of(request)
    team = None if visitor.team_id is None else term.people.team(visitor.team_id)
    shared = {
        "own_team": team,
        "shown": Names(term, visitor).shown,
        "title": term.course.title,
        "games": list(term.contests),
        "visitor": visitor,
        "now": term.clock(),
        "zone": term.course.timezone,
        "local": term.deadlines.local,
        "to": functools.partial(link, request),
        "asset": lambda name: link(request, "static", name, v=_assets()[name].version),
    }
    page = _templates().get_template(template).render(shared | values)
    return HTMLResponse(page.encode(errors="replace"), status)


def show_notice(request: Request, notice: Notice) -> Response:
    can_join = bool(site_of(request).term.course.join_code)
    return render(request, "notice.html", notice=notice, can_join=can_join)


@router.get("/static/{name}")
async def static_file(name: str) -> Response:
    """It needs no login, because the page that logs people in uses it too."""
    if not (asset := _assets().get(name)):
        raise not_found()
    return Response(asset.text, 200, {"Cache-Control": "max-age=604800"}, asset.media_type)


@functools.cache
def _templates() -> jinja2.Environment:
    templates = page_templates()
    packages = ("arena.host.pages", "arena.tournament.reports")
    templates.loader = jinja2.ChoiceLoader([jinja2.PackageLoader(name) for name in packages])
    templates.auto_reload = False
    templates.filters.update(
        counted=counted, quoted=shlex.quote, printable=printable, span=_span, size=_size
    )
    return templates


@functools.cache
def _assets() -> dict[str, _Asset]:
    texts = {
        file.name: file.read_text("utf-8")
        for file in (files("arena.host.pages") / "static").iterdir()
    }
    texts["host.css"] = f"{page_style(_templates())}\n{texts['host.css']}"
    return {
        name: _Asset(
            text,
            "text/css" if name.endswith(".css") else "text/javascript",
            hashlib.sha256(text.encode()).hexdigest()[:8],
        )
        for name, text in texts.items()
    }


def _span(seconds: float) -> str:
    """It rounds down, so that a deadline never looks further away than it is."""
    for unit, length in _SPANS:
        if abs(seconds) >= 2 * length:
            return counted(int(abs(seconds) // length), unit)
    return counted(int(abs(seconds)), "second")


def _size(size: int) -> str:
    if size >= limits.MB:
        return f"{size / limits.MB:.3g} MB"
    return f"{size / limits.KB:.0f} KB" if size >= limits.KB else counted(size, "byte")
