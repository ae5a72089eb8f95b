"""Checks the password that a spectator's browser sends for a match."""

import base64
import hmac
import threading
import time
from http import HTTPStatus

RETRY_SECONDS = 1  # after a wrong password, for each address


class PasswordCheck:
    """Uses HTTP's basic authentication, in which the browser asks for the password itself."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._retry_at: dict[str, float] = {}  # by address

    def status(self, password: str, authorization: str | None, address: str) -> HTTPStatus:
        """`authorization` is the request's header of that name. Its user name is ignored."""
        if not password:
            return HTTPStatus.OK
        if authorization is None:
            return HTTPStatus.UNAUTHORIZED
        with self._lock:
            now = time.monotonic()
            self._retry_at = {key: at for key, at in self._retry_at.items() if at > now}
            if address in self._retry_at:  # even for the right password, or guessing would go on
                return HTTPStatus.TOO_MANY_REQUESTS
            if hmac.compare_digest(_given_password(authorization), password.encode()):
                return HTTPStatus.OK
            self._retry_at[address] = now + RETRY_SECONDS
            return HTTPStatus.UNAUTHORIZED


def _given_password(authorization: str) -> bytes:
    try:
        return base64.b64decode(authorization.partition(" ")[2]).partition(b":")[2]
    except ValueError:
        return b""
