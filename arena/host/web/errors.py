"""Turns every failure into a status and a sentence for a student."""

import errno
import logging
import sqlite3
from http import HTTPStatus

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from arena.core.text import one_line
from arena.host import refusals

_log = logging.getLogger(__name__)
_NOT_FOUND = "There is nothing here, or it is not yours to see."
_PLAIN_WORDS = {404: _NOT_FOUND, 405: "This address does not take this kind of request."}
_STATUSES: dict[type, int] = {
    refusals.WrongJoinCodeError: 403,
    refusals.TooLargeError: 413,
    refusals.DiskFullError: 507,
}
_ID_DIGITS = 18  # the database holds no larger number


def not_found() -> HTTPException:
    """The same answer for what is missing and for what is hidden, so that it gives nothing away."""
    return HTTPException(404, _NOT_FOUND)


def read_id(text: str) -> int:
    """An id from an address. Nothing has an id that is not a number."""
    if not text.isdecimal() or len(text) > _ID_DIGITS:
        raise not_found()
    return int(text)


def explain(error: Exception) -> HTTPException:
    """The message of an unexpected error may hold paths or secrets, so only the log gets it."""
    match error:
        case HTTPException(status_code=status) if error.detail == HTTPStatus(status).phrase:
            return HTTPException(status, _PLAIN_WORDS.get(status, error.detail), error.headers)
        case HTTPException():
            return error
        case RequestValidationError():
            return HTTPException(422, _invalid(error))
        case refusals.TooOftenError():
            return HTTPException(429, str(error), {"Retry-After": str(error.wait_seconds)})
        case refusals.RefusedError():
            return HTTPException(_STATUSES.get(type(error), 400), str(error))
        case ClientDisconnect():
            return HTTPException(400, "The connection ended early, so nothing was stored.")
        case (
            OSError(errno=errno.ENOSPC | errno.EDQUOT | errno.EFBIG)
            | sqlite3.Error(sqlite_errorcode=sqlite3.SQLITE_FULL)
        ):
            _log.error("The disk is full.")
            return HTTPException(507, str(refusals.DiskFullError()))
    _log.error("A request failed.", exc_info=error)
    if isinstance(error, sqlite3.OperationalError):
        detail = "The server cannot use its database right now. Try again soon."
        return HTTPException(503, detail, {"Retry-After": "10"})
    detail = "Something went wrong on the server. It is not your fault. Tell the course staff."
    return HTTPException(500, detail)


def _invalid(error: RequestValidationError) -> str:
    first = error.errors()[0]
    name = one_line(str(first["loc"][-1]), 40)
    if first["type"] == "json_invalid" or first["loc"] == ("body",):
        return "Send a JSON object, with the header 'Content-Type: application/json'."
    if first["type"] == "missing":
        return f"The request needs a value for '{name}'."
    return f"The value of '{name}' cannot be used. {first['msg']}."
