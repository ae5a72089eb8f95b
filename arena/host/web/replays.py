"""Gives a visitor a match's replay, with only the logs that they may see."""

import anyio
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request

from arena.host.web.errors import not_found
from arena.host.web.permissions import Access, may, require
from arena.host.web.site import site_of, visitor_of


async def visible_replay(
    request: Request, key: str, *, for_viewer: bool = False, logs: bool = True
) -> bytes:
    """With `for_viewer`, it is the script that the viewer loads."""
    site, visitor = site_of(request), visitor_of(request)

    def check() -> bool:
        match = site.matches.match(key)
        # A key that the ladder does not know may be that of a graded match.
        access = Access.STAFF if not match else Access.PROJECTOR if match.rated else Access.CLASS
        require(site.term, visitor, access)
        person, client = visitor.person, request.client
        site.limits.replays.count(person.id if person else client and client.host)
        return match is not None

    def read() -> bytes | None:
        shown = site.matches.viewer_script if for_viewer else site.matches.replay
        if not logs:
            return shown(key, None)
        return shown(key, visitor.team_id, is_staff=may(site.term, visitor, Access.STAFF))

    is_known = await run_in_threadpool(check)
    # Replays are slow. With threads of their own, they cannot make uploads and pages wait.
    if (content := await anyio.to_thread.run_sync(read, limiter=site.replay_threads)) is not None:
        return content
    if is_known:
        raise HTTPException(404, "This replay was deleted to make room for newer ones.")
    raise not_found()
