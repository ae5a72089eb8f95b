"""The routes under /api for people and uploads."""

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse
from pydantic import BaseModel

from arena.host.records import Person, Role, Upload, UploadState
from arena.host.web.errors import not_found, read_id
from arena.host.web.headers import attachment
from arena.host.web.logins import sign_up
from arena.host.web.permissions import Access, Visitor, require
from arena.host.web.site import LoggedIn, Site, TheSite, person_of
from arena.host.web.uploading import receive_upload

router = APIRouter(prefix="/api")
_UPLOAD_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {"file": {"type": "string", "format": "binary"}},
}


class Me(BaseModel):
    name: str
    team: str | None
    role: Role


class SignUp(BaseModel):
    code: str
    name: str
    email: str = ""
    team: str = ""


class SignedUp(Me):
    link: str


class Receipt(BaseModel):
    id: int
    game: str
    file_name: str
    sha256: str
    received_at: str
    late: bool
    state: UploadState
    problem: str | None
    log: str


@router.get("/me")
def me(visitor: LoggedIn) -> Me:
    """Who is logged in. Staff have no team."""
    return _me(person_of(visitor))


@router.post("/join", status_code=201)
def join(request: Request, site: TheSite, form: SignUp) -> SignedUp:
    """Signs up a new person and team with the course's join code. It needs no login."""
    person, token = sign_up(request, form.code, form.name, form.email, form.team)
    return SignedUp(**dict(_me(person)), link=site.term.accounts.link(token))


@router.post(
    "/games/{game}/uploads",
    status_code=201,
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {"multipart/form-data": {"schema": _UPLOAD_FORM}},
        }
    },
)
async def add_upload(request: Request, site: TheSite, _: LoggedIn, game: str) -> Receipt:
    """Stores a bot. Ask for the upload again until its state shows the verdict."""
    return _receipt(site, await receive_upload(request, game))


@router.get("/uploads/{upload_id}")
def upload(site: TheSite, visitor: LoggedIn, upload_id: str) -> Receipt:
    """An upload of your team, with its verdict if it has one."""
    return _receipt(site, visible_upload(site, visitor, upload_id))


@router.get("/uploads/{upload_id}/file", response_class=FileResponse)
def upload_file(site: TheSite, visitor: LoggedIn, upload_id: str) -> FileResponse:
    """The bytes that were sent."""
    found = visible_upload(site, visitor, upload_id)
    headers = attachment(found.file_name)
    return FileResponse(found.path, headers=headers, media_type="application/octet-stream")


def visible_upload(site: Site, visitor: Visitor, upload_id: str) -> Upload:
    if not (found := site.term.uploads.get(read_id(upload_id))):
        raise not_found()
    require(site.term, visitor, Access.TEAM, found.team_id)
    return found


def _me(person: Person) -> Me:
    return Me(name=person.name, team=person.team or None, role=person.role)


def _receipt(site: Site, upload: Upload) -> Receipt:
    return Receipt(
        id=upload.id,
        game=upload.game,
        file_name=upload.file_name,
        sha256=upload.sha256,
        received_at=site.term.deadlines.local(upload.received_at).isoformat(timespec="seconds"),
        late=upload.late,
        state=upload.state,
        problem=upload.problem or None,
        log=upload.verdict.log if upload.verdict else "",
    )
