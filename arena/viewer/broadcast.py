"""The web server through which spectators watch a game server's matches live.

Every spectator has a thread, and the matches never wait for one.
"""

import contextlib
import html
import itertools
import re
import socket
import threading
import time
from collections.abc import Callable, Sequence
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from arena.core import limits
from arena.core.match import Match
from arena.core.player import Listener
from arena.core.replay.recorder import Recorder
from arena.core.results import Result
from arena.core.tasks import Task
from arena.transports.net.cli_hooks import SpectatorOutput
from arena.transports.net.connection import listen
from arena.transports.process import os_compat
from arena.viewer.feed import Feed
from arena.viewer.page import empty_page
from arena.viewer.password_check import PasswordCheck

_SOCKET_TIMEOUT_SECONDS = 10  # for a request to arrive, and for each write to be read
_POLL_SECONDS = 0.2  # Steps are collected for this long, because small chunks compress badly.
_KEEP_ALIVE_SECONDS = 5  # Only a write shows that a spectator has disconnected.
_CLOSE_WAIT_SECONDS = 2
_MATCH_PATH = re.compile(r"/(\d{1,9})/(feed)?")
_INDEX_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{game}, live</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<meta http-equiv="refresh" content="2"><link rel="icon" href="data:,">
<style>body {{ font: 1.25rem/1.6 system-ui, sans-serif; max-width: 45rem; margin: 3rem auto;
padding: 0 1rem }} li {{ margin: .6rem 0; overflow-wrap: anywhere }}</style>
<h1>{game}, live</h1><ul>{entries}</ul></html>"""


class Broadcast(SpectatorOutput):
    def __init__(self, game: str, host: str, port: int, say: Callable[[str], None]) -> None:
        self._game = game
        self._say = say
        self.page = empty_page("load_live.js", "connect-src 'self'").encode()
        self._numbers = itertools.count(1)
        # Replaced and never changed, so that the spectators' threads need no lock for it.
        self.feeds: dict[int, Feed] = {}
        self._server = _HttpServer(listen(host, port, "--watch-port"), self)
        threading.Thread(target=self._server.serve_forever, args=[0.1], daemon=True).start()

    @property
    def url(self) -> str:
        host, port = self._server.socket.getsockname()[:2]
        host = socket.gethostname() if host in ("0.0.0.0", "::") else host
        return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"

    def play(
        self,
        title: str,
        match: Match,
        recorder: Recorder | None,
        listeners: Sequence[Listener],
        password: str = "",
    ) -> Task[Result]:
        feed, result = Feed(title, match.header, password), None
        finished = [number for number, other in self.feeds.items() if other.is_over]
        dropped = finished[: -limits.FINISHED_BROADCASTS]
        kept = {number: other for number, other in self.feeds.items() if number not in dropped}
        self.feeds = {**kept, next(self._numbers): feed}
        try:
            result = yield from match.play(recorder, [feed], listeners)
            return result
        finally:
            feed.end(result)

    def stay_open(self) -> None:
        stop_requests: list[bool] = []
        with os_compat.on_stop_request(lambda: stop_requests.append(True)):
            self._say(f"Spectators can still watch the match at {self.url} until Ctrl-C.")
            while not stop_requests:
                time.sleep(0.05)

    def close(self) -> None:
        """Stops the server, and gives spectators a moment to receive the end of their match."""
        self._server.shutdown()
        self._server.server_close()
        deadline = time.monotonic() + _CLOSE_WAIT_SECONDS
        while self._server.streaming and time.monotonic() < deadline:
            time.sleep(0.02)

    def index_page(self) -> bytes:
        """Lists the running matches and then the finished ones, each with the newest first."""
        feeds = sorted(self.feeds.items(), key=lambda item: (item[1].is_over, -item[0]))
        entries = [
            f'<li><a href="{number}/">{html.escape(feed.title)}</a> {html.escape(_summary(feed))}'
            for number, feed in feeds
        ]
        listing = "".join(entries) or "<li>No game has begun yet."
        return _INDEX_PAGE.format(game=html.escape(self._game), entries=listing).encode()


def _summary(feed: Feed) -> str:
    if feed.password:
        return "(needs the game's password, with any user name)"
    return f"({'over' if feed.is_over else f'round {feed.round}'}): {', '.join(feed.names)}"


class _HttpServer(ThreadingHTTPServer):
    def __init__(self, listener: socket.socket, broadcast: Broadcast) -> None:
        super().__init__(listener.getsockname()[:2], _RequestHandler, bind_and_activate=False)
        self.socket.close()
        self.socket = listener
        self.broadcast = broadcast
        self.password_check = PasswordCheck()
        self.streaming: set[_RequestHandler] = set()
        self._connections: set[object] = set()

    def verify_request(self, request: Any, client_address: Any) -> bool:
        self._connections.add(request)
        return len(self._connections) <= limits.SPECTATORS

    def close_request(self, request: Any) -> None:
        self._connections.discard(request)
        super().close_request(request)


class _RequestHandler(BaseHTTPRequestHandler):
    server: _HttpServer
    timeout = _SOCKET_TIMEOUT_SECONDS

    def handle(self) -> None:
        with contextlib.suppress(OSError):  # the spectator has gone, or does not read
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        """Logs nothing, so that requests do not fill the terminal."""

    def do_GET(self) -> None:
        broadcast, path = self.server.broadcast, self.path.partition("?")[0]
        match_path = _MATCH_PATH.fullmatch(path)
        if path == "/":
            self._send("text/html", broadcast.index_page())
        elif not match_path or not (feed := broadcast.feeds.get(int(match_path[1]))):
            self.send_error(HTTPStatus.NOT_FOUND, explain="There is no such match")
        elif (status := self._password_status(feed)) != HTTPStatus.OK:
            self._refuse(status, feed)
        elif match_path[2]:
            self._stream(feed)
        else:
            self._send("text/html", broadcast.page)

    def _password_status(self, feed: Feed) -> HTTPStatus:
        authorization, address = self.headers.get("Authorization"), self.client_address[0]
        return self.server.password_check.status(feed.password, authorization, address)

    def _refuse(self, status: HTTPStatus, feed: Feed) -> None:
        self.send_response(status)
        # Each match has its own realm, so that a browser keeps their passwords apart.
        self.send_header("WWW-Authenticate", f'Basic realm="{feed.key}", charset="UTF-8"')
        self.send_header("Content-Type", "text/plain")
        self.end_headers()
        self.wfile.write(b"This game needs its password. Wait a moment, and reload the page.")

    def _send(self, content_type: str, body: bytes) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{content_type}; charset=utf-8")
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(body)

    def _stream(self, feed: Feed) -> None:
        """Sends server-sent events. A browser that reconnects names the last one that it got."""
        last_id = re.fullmatch(rf"{feed.key}-(\d{{1,9}})", self.headers.get("Last-Event-ID", ""))
        if "Last-Event-ID" in self.headers and not last_id:  # from before the server was restarted
            self.send_error(HTTPStatus.GONE)
            return
        self._send("text/event-stream", b"")
        self.server.streaming.add(self)
        try:
            self._send_events(feed, int(last_id[1]) if last_id else 0)
        finally:
            self.server.streaming.discard(self)

    def _send_events(self, feed: Feed, sent: int) -> None:
        keep_alive_at = 0.0
        while (events := feed.events(sent)) is not None:
            for event in events:
                sent += 1
                self.wfile.write(b"id: %b-%d\ndata: %b\n\n" % (feed.key.encode(), sent, event))
            if not events:
                if time.monotonic() >= keep_alive_at:
                    self.wfile.write(b"event: caught-up\ndata:\n\n")
                    keep_alive_at = time.monotonic() + _KEEP_ALIVE_SECONDS
                time.sleep(_POLL_SECONDS)
