"""Starts and stops the course server."""

import contextlib
import socket
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn

from arena.core.errors import InputError, Warn
from arena.host.matches.service import open_matches
from arena.host.pages.rendering import show_notice
from arena.host.pages.routes import ROUTERS
from arena.host.records import Clock
from arena.host.term import open_term
from arena.host.web.app import create_app
from arena.host.web.site import Site

_SHUTDOWN_SECONDS = 5
_BACKLOG = 1024


class Server:
    def __init__(self, site: Site, listener: socket.socket) -> None:
        self.site = site
        self.app = create_app(site, ROUTERS)
        self.address = _address(listener)
        self._listener = listener
        config = uvicorn.Config(
            self.app,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,  # the path of a personal link holds its token
            server_header=False,
            timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Serves until `stop`. In the main thread, Ctrl-C and SIGTERM also end it."""
        self._uvicorn.run([self._listener])

    def stop(self) -> None:
        self._uvicorn.should_exit = True


@contextlib.contextmanager
def open_server(
    course_file: Path,
    out: Path,
    warn: Warn,
    *,
    host: str = "127.0.0.1",
    port: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    public_url: str | None = None,
    clock: Clock = time.time,
) -> Iterator[Server]:
    """The port is open when this yields, and requests wait there until `Server.run`."""
    public_url = None if public_url is None else _read_public_url(public_url)
    with (
        open_term(course_file, out, warn, clock) as term,
        _listen(host, port) as listener,
        open_matches(term, warn, workers=workers, cluster_address=scheduler) as matches,
    ):
        server = Server(Site(term, matches, public_url, show_notice), listener)
        term.accounts.publish_links(public_url or server.address)
        yield server


def _read_public_url(url: str) -> str:
    with contextlib.suppress(ValueError):
        parts = urlsplit(url)
        is_plain = url.isascii() and url.isprintable() and set(url).isdisjoint(" ?#@;")
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and is_plain:
            return parts.geturl().rstrip("/")
    raise InputError(f"--public-url must look like https://example.org/bots101, not '{url}'.")


def _listen(host: str, port: int) -> socket.socket:
    if not host.strip():
        raise InputError("--host needs an address, such as 127.0.0.1 or 0.0.0.0.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        problem = f"the server cannot listen on {host}, port {port} ({cause})."
        raise InputError(f"{problem} Choose another --port or --host.") from None
    # Connections inherit this. Without it, the body of each answer would wait for 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
