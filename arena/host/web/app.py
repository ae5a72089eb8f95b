"""Puts the routes, the middleware and the error handling together."""

from collections.abc import Iterable
from importlib import metadata

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from arena.host.web import api, logins, match_api
from arena.host.web.body_limit import BodyLimit
from arena.host.web.errors import explain
from arena.host.web.gate import Gate
from arena.host.web.headers import SafetyHeaders
from arena.host.web.site import Notice, Site, site_of

_TITLES = {401: "Please log in", 404: "Not found"}


class Problem(BaseModel):
    detail: str


def create_app(site: Site, pages: Iterable[APIRouter] = ()) -> FastAPI:
    app = FastAPI(
        title="The arena's course server",
        version=metadata.version("course-arena"),
        openapi_url="/api/openapi.json",
        servers=[{"url": ".."}],
        docs_url=None,  # these two pages load scripts from other websites
        redoc_url=None,
        redirect_slashes=False,  # such a redirect is not relative
    )
    app.state.site = site
    for router in (api.router, match_api.router):
        app.include_router(
            router,
            dependencies=[Depends(HTTPBearer(auto_error=False))],  # only describes the login
            responses={"4XX": {"model": Problem, "description": "The request was refused."}},
        )
    for router in (logins.router, *pages):
        app.include_router(router, include_in_schema=False)
    app.add_api_route("/healthz", health)
    app.add_api_route("/healthz", health, methods=["HEAD"], include_in_schema=False)
    app.add_exception_handler(HTTPException, _refuse)
    app.add_exception_handler(RequestValidationError, _refuse)
    # The last one is the first to see a request.
    app.add_middleware(BodyLimit)
    app.add_middleware(Gate, refuse=_refuse)
    app.add_middleware(SafetyHeaders)
    return app


def health(request: Request) -> dict[str, str]:
    """Answers as long as the server can read its database. It needs no login."""
    site_of(request).term.database.read("SELECT 1 FROM people LIMIT 1")
    return {"status": "ok"}


def _refuse(request: Request, error: Exception) -> Response:
    problem = explain(error)
    wants_page = "text/html" in request.headers.get("accept", "")
    if request.scope["path"].startswith("/api/") or not wants_page:
        return JSONResponse({"detail": problem.detail}, problem.status_code, problem.headers)
    title = _TITLES.get(problem.status_code, "That did not work")
    response = site_of(request).show_notice(request, Notice(title, problem.detail))
    response.status_code = problem.status_code
    response.headers.update(problem.headers or {})
    return response
