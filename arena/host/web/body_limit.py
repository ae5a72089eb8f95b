"""Limits the size and the duration of a request's body while it arrives."""

import math

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from arena.core.limits import KB, MB

FORM_BYTES = 64 * KB
PAUSE_SECONDS = 30.0
_SLOWEST_BYTES_PER_SECOND = 10 * KB


def allow_body(request: Request, size: int) -> None:
    """Raises the limit for this request. Call it before the body is read."""
    request.scope["arena.body_limit"] = size


def too_large(limit: int) -> HTTPException:
    size = f"{limit // MB} MB" if limit >= MB else f"{limit // KB} KB"
    return HTTPException(413, f"This is too large. The server takes at most {size}.")


class BodyLimit:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app(scope, _LimitedBody(scope, receive).receive, send)


class _LimitedBody:
    def __init__(self, scope: Scope, receive: Receive) -> None:
        self._scope = scope
        self._receive = receive
        self._announced = int(dict(scope["headers"]).get(b"content-length", 0))
        self._received = 0
        self._is_complete = scope["method"] in ("GET", "HEAD")
        self._deadline = math.inf

    async def receive(self) -> Message:
        if self._is_complete:
            return await self._receive()
        limit = self._scope.get("arena.body_limit", FORM_BYTES)
        if self._announced > limit:
            raise too_large(limit)
        # Each byte earns a little more time, so that a trickle cannot hold a request open for ever.
        self._deadline = min(self._deadline, anyio.current_time() + PAUSE_SECONDS)
        with anyio.CancelScope(deadline=self._deadline):
            message = await self._receive()
            size = len(message.get("body", b""))
            self._received += size
            if self._received > limit:
                raise too_large(limit)
            self._deadline += size / _SLOWEST_BYTES_PER_SECOND
            self._is_complete = not message.get("more_body", False)
            return message
        raise HTTPException(408, "The data arrived too slowly, so nothing was stored. Try again.")
