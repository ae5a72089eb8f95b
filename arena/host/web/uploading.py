"""Receives an upload, for the API and for the upload form alike."""

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request

from arena.host.records import Upload
from arena.host.uploads import UPLOAD_BYTES
from arena.host.web.body_limit import FORM_BYTES, allow_body
from arena.host.web.site import contest_named, person_of, site_of, visitor_of

UPLOADS_AT_ONCE = 4  # for each person; they wait in temporary files until they are complete
_NO_FILE = "Choose a file. It must be sent as a multipart form, in the field 'file'."


async def receive_upload(request: Request, game: str) -> Upload:
    """The route must be `async`, ask for `LoggedIn`, and have no parameter for the form."""
    site, person = site_of(request), person_of(visitor_of(request))
    contest_named(site, game)
    await run_in_threadpool(site.term.uploads.check_allowed, person, game)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise HTTPException(422, _NO_FILE)
    if site.uploading[person.id] >= UPLOADS_AT_ONCE:
        detail = "Your other uploads are still arriving. Wait for them, and try again."
        raise HTTPException(429, detail, {"Retry-After": "5"})
    allow_body(request, UPLOAD_BYTES + FORM_BYTES)
    site.uploading[person.id] += 1
    try:
        async with request.form(max_files=1, max_fields=8) as form:
            received_at, file = site.term.clock(), form.get("file")
            if not isinstance(file, UploadFile) or not (file.filename or file.size):
                raise HTTPException(422, _NO_FILE)
            upload = await run_in_threadpool(
                site.term.uploads.add, person, game, file.filename or "", file.file, received_at
            )
    except HTTPException as error:
        if error.status_code == 400:  # the parser's own words would not help a student
            raise HTTPException(400, "The form is damaged. Send exactly one file.") from None
        raise
    except ValueError:
        raise HTTPException(400, "The form is damaged. Send exactly one file.") from None
    finally:
        site.uploading[person.id] -= 1
    site.matches.upload_arrived()
    return upload
