"""Relative links, which work under any path that a proxy puts in front of the server."""

from urllib.parse import quote, urlencode

from starlette.requests import Request
from starlette.responses import RedirectResponse


def link(request: Request, *parts: object, **query: object) -> str:
    """The way from the requested page to another, as in `link(request, "games", name, page=2)`.

    Each part is one step of the path. Query values that are None are left out. Staff who
    look at a team's pages keep doing so, unless `query` has `**{"as": None}`.
    """
    depth = request.scope["raw_path"].count(b"/") - 1
    path = ("../" * depth or "./") + "/".join(quote(str(part), safe="") for part in parts)
    query = {"as": request.query_params.get("as")} | query
    given = {key: value for key, value in query.items() if value is not None}
    return f"{path}?{urlencode(given)}" if given else path


def redirect(request: Request, *parts: object, **query: object) -> RedirectResponse:
    """Answers a form by sending the browser to a page. The arguments are those of `link`."""
    return RedirectResponse(link(request, *parts, **query), 303)
