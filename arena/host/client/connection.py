"""Talks to a course server in the name of the person whose link it has."""

import contextlib
import hashlib
import http.client
import json
import re
import secrets
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import quote, urlsplit

from arena.core.errors import InputError
from arena.core.limits import MB
from arena.host.client.packing import Package

Json = dict[str, Any]

_LINK = re.compile(r"(https?://[^\s/@?#]+(?:/[^\s?#]*)?)/login/([\w-]+)/?", re.ASCII)
_TIMEOUT_SECONDS = 120
_OUTAGE_SECONDS = 120  # long enough for a restart of the server
_UNDECIDED = ("waiting", "checking")


class ServerError(OSError):
    """The server cannot do it now. The same request may work later."""


class Connection:
    def __init__(self, link: str) -> None:
        found = _LINK.fullmatch(link.strip())
        try:
            self._address = urlsplit(found[1] if found else "")
            _ = self._address.port  # raises if it is not a number
        except ValueError:
            found = None
        if not found or not self._address.hostname:
            example = "https://example.org/login/TOKEN"
            raise InputError(f"this is not a personal link. It must look like {example}.")
        self.server, self._token = found[1], found[2]

    def me(self) -> Json:
        return self._request("GET", "me", keys=("name", "team"))

    def upload(self, game: str, package: Package) -> Json:
        boundary = secrets.token_hex(16)
        name = re.sub(r'["\\\r\n]', "_", package.name)
        head = f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="{name}"'
        receipt = self._request(
            "POST",
            f"games/{quote(game, safe='')}/uploads",
            b"%b\r\n\r\n%b\r\n--%b--\r\n" % (head.encode(), package.data, boundary.encode()),
            f"multipart/form-data; boundary={boundary}",
            keys=("id", "sha256", "received_at", "late", "state", "problem"),
        )
        if receipt["sha256"] != hashlib.sha256(package.data).hexdigest():
            raise ServerError("the upload was damaged on its way to the server. Submit it again.")
        return receipt

    def verdict(self, upload: Json, on_outage: Callable[[str], None]) -> Json:
        """Waits until the upload has been checked, also across a restart of the server."""
        pause, answered_at, is_down = 0.1, time.monotonic(), False
        while upload["state"] in _UNDECIDED:
            time.sleep(pause)
            pause = min(pause * 1.2, 3)
            try:
                path = f"uploads/{quote(str(upload['id']), safe='')}"
                upload = self._request("GET", path, keys=tuple(upload))
                answered_at, is_down = time.monotonic(), False
            except ServerError as error:
                if time.monotonic() - answered_at > _OUTAGE_SECONDS:
                    raise
                if not is_down:
                    on_outage(f"{error} Your upload is stored. Still waiting for its verdict.")
                is_down = True
        return upload

    def _request(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        content_type: str | None = None,
        *,
        keys: tuple[str, ...],
    ) -> Json:
        headers = {"Authorization": f"Bearer {self._token}", "Accept": "application/json"}
        if content_type:
            headers["Content-Type"] = content_type
        is_https = self._address.scheme == "https"
        connect = http.client.HTTPSConnection if is_https else http.client.HTTPConnection
        target = f"{quote(self._address.path, safe='/%')}/api/{path}"
        try:
            # http.client follows no redirects, so the token goes only to the link's own server.
            with contextlib.closing(connect(self._address.netloc, timeout=_TIMEOUT_SECONDS)) as one:
                one.connect()
                with contextlib.suppress(ConnectionError):  # a refusal may come before the end
                    one.request(method, target, body, headers)
                response = one.getresponse()
                content = response.read(MB)
        except (OSError, UnicodeError, http.client.HTTPException) as error:
            cause = getattr(error, "strerror", None) or error
            raise ServerError(f"{self.server} does not answer ({cause}).") from None
        return self._read_answer(response.status, content, keys)

    def _read_answer(self, status: int, content: bytes, keys: tuple[str, ...]) -> Json:
        try:
            answer = json.loads(content)
        except ValueError:
            answer = None
        if not isinstance(answer, dict):
            answer = {}
        if status < 300 and answer.keys() >= set(keys):
            return dict(answer)
        if 300 <= status < 400:
            problem = f"{self.server} points to another address, and your token is not sent there."
            raise ServerError(f"{problem} Ask your instructor for the current link.")
        if detail := answer.get("detail"):
            raise (InputError if status in (401, 404) else ServerError)(str(detail))
        if status == 413:
            raise ServerError("the upload is too large for the server.")
        raise ServerError(f"{self.server} does not answer like a course server (status {status}).")
