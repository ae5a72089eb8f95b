"""The cookie that holds a session."""

import hashlib
from urllib.parse import urlsplit

from starlette.requests import Request
from starlette.responses import Response

from arena.host.accounts import SESSION_SECONDS
from arena.host.web.site import site_of

_COOKIES_READ = 4


def sessions_in(request: Request) -> list[str]:
    """A browser sends several cookies of the same name if they were set for different paths."""
    name = _name(request)
    pairs = (one.strip().partition("=") for one in request.headers.get("cookie", "").split(";"))
    return [value for key, _, value in pairs if key == name][:_COOKIES_READ]


def set_session(request: Request, response: Response, session: str) -> None:
    """An empty session removes the cookie."""
    public = urlsplit(site_of(request).public_url or "")
    # Without a path, a browser takes the folder of the address that it asked for. For a route
    # at the top, that is the site's own folder, even if the server does not know what it is.
    is_at_top = request.scope["raw_path"].count(b"/") == 1
    response.set_cookie(
        _name(request),
        session,
        max_age=SESSION_SECONDS if session else 0,
        path=None if is_at_top else public.path or "/",
        secure="https" in (request.scope["scheme"], public.scheme),
        httponly=True,
        samesite="lax",  # `strict` would log out someone who follows a link from a mail
    )


def _name(request: Request) -> str:
    """Servers on different ports of one computer share their cookies, so the names must differ."""
    folder = bytes(site_of(request).term.folder.path)
    return f"arena_{hashlib.sha256(folder).hexdigest()[:8]}"
