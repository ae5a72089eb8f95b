"""Serves the page of each of a server's matches to spectators, while it is played.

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

_PATIENCE_SECONDS = 10  # for a request to arrive, and for each write to be read
_BEAT_SECONDS = 0.2  # steps are gathered for so long, as a reel of one step packs badly
_SILENCE_SECONDS = 5  # only a write finds out that a spectator has gone
_FAREWELL_SECONDS = 2
_MATCH_PATH = re.compile(r"/(\d{1,9})/(feed)?")
_PROGRAMME = """<!doctype html>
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
        self.page = empty_page("live.js", "connect-src 'self'").encode()
        self._numbers = itertools.count(1)
        # Replaced and never changed, so that the spectators' threads need no lock for it.
        self.feeds: dict[int, Feed] = {}
        self._site = _Site(listen(host, port, "--watch-port"), self)
        threading.Thread(target=self._site.serve_forever, args=[0.1], daemon=True).start()

    @property
    def url(self) -> str:
        host, port = self._site.socket.getsockname()[:2]
        host = socket.gethostname() if host in ("0.0.0.0", "::") else host
        return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"

    def play(
        self, title: str, match: Match, recorder: Recorder | None, listeners: Sequence[Listener]
    ) -> Task[Result]:
        feed, result = Feed(title, match.header), None
        over = [number for number, other in self.feeds.items() if other.is_over]
        forgotten = over[: -limits.FINISHED_BROADCASTS]
        kept = {number: other for number, other in self.feeds.items() if number not in forgotten}
        self.feeds = {**kept, next(self._numbers): feed}
        try:
            result = yield from match.play(recorder, [feed], listeners)
            return result
        finally:
            feed.end(result)

    def stay_open(self) -> None:
        stops: list[bool] = []
        with os_compat.on_stop_request(lambda: stops.append(True)):
            self._say(f"The game stays on show at {self.url} until Ctrl-C.")
            while not stops:
                time.sleep(0.05)

    def close(self) -> None:
        """Those who are watching get a moment to receive the end."""
        self._site.shutdown()
        self._site.server_close()
        deadline = time.monotonic() + _FAREWELL_SECONDS
        while self._site.watching and time.monotonic() < deadline:
            time.sleep(0.02)

    def programme(self) -> bytes:
        """The matches, running ones first, and then the newest."""
        feeds = sorted(self.feeds.items(), key=lambda item: (item[1].is_over, -item[0]))
        entries = [
            f'<li><a href="{number}/">{html.escape(feed.title)}</a> '
            f"({'over' if feed.is_over else f'round {feed.round}'}): "
            f"{html.escape(', '.join(feed.names))}"
            for number, feed in feeds
        ]
        listing = "".join(entries) or "<li>No game has begun yet."
        return _PROGRAMME.format(game=html.escape(self._game), entries=listing).encode()


class _Site(ThreadingHTTPServer):
    def __init__(self, listener: socket.socket, broadcast: Broadcast) -> None:
        super().__init__(listener.getsockname()[:2], _Usher, bind_and_activate=False)
        self.socket.close()
        self.socket = listener
        self.broadcast = broadcast
        self.watching: set[_Usher] = set()
        self._connections: set[object] = set()

    def verify_request(self, request: Any, client_address: Any) -> bool:
        self._connections.add(request)
        return len(self._connections) <= limits.SPECTATORS

    def close_request(self, request: Any) -> None:
        self._connections.discard(request)
        super().close_request(request)


class _Usher(BaseHTTPRequestHandler):
    server: _Site
    timeout = _PATIENCE_SECONDS

    def handle(self) -> None:
        with contextlib.suppress(OSError):  # the spectator has gone, or does not read
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal is for the games."""

    def do_GET(self) -> None:
        broadcast, path = self.server.broadcast, self.path.partition("?")[0]
        asked = _MATCH_PATH.fullmatch(path)
        if path == "/":
            self._send("text/html", broadcast.programme())
        elif not asked or not (feed := broadcast.feeds.get(int(asked[1]))):
            self.send_error(HTTPStatus.NOT_FOUND, explain="No such game is on show")
        elif asked[2]:
            self._stream(feed)
        else:
            self._send("text/html", broadcast.page)

    def _send(self, kind: str, body: bytes) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(body)

    def _stream(self, feed: Feed) -> None:
        """Server-sent events. A browser that reconnects names the last one that it has."""
        last = re.fullmatch(rf"{feed.key}-(\d{{1,9}})", self.headers.get("Last-Event-ID", ""))
        if "Last-Event-ID" in self.headers and not last:  # from before the server was restarted
            self.send_error(HTTPStatus.GONE)
            return
        self._send("text/event-stream", b"")
        self.server.watching.add(self)
        try:
            self._relay(feed, int(last[1]) if last else 0)
        finally:
            self.server.watching.discard(self)

    def _relay(self, feed: Feed, had: int) -> None:
        reminder_at = 0.0
        while (bulletins := feed.bulletins(had)) is not None:
            for bulletin in bulletins:
                had += 1
                self.wfile.write(b"id: %b-%d\ndata: %b\n\n" % (feed.key.encode(), had, bulletin))
            if not bulletins:
                if time.monotonic() >= reminder_at:
                    self.wfile.write(b"event: caught-up\ndata:\n\n")
                    reminder_at = time.monotonic() + _SILENCE_SECONDS
                time.sleep(_BEAT_SECONDS)
