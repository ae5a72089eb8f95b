"""Turns a running match into events for static/load_live.js: head, chunks and ending."""

import logging
import secrets
import tempfile
import threading
import weakref
from collections.abc import Generator, Iterator

import msgspec

from arena.core import limits
from arena.core.replay.file_format import Ending, Header
from arena.core.results import Result, distinct
from arena.core.runner import Step
from arena.viewer.scene_builder import SceneBuilder, StepScenes
from arena.viewer.spectator_filter import SpectatorFilter
from arena.viewer.viewer_data import ViewerData

_log = logging.getLogger("arena")


class Feed:
    """The match's thread only stores the steps. The spectators' threads take turns to draw."""

    def __init__(self, title: str, header: Header, password: str) -> None:
        self.title = title
        self.password = password  # empty if everybody may watch
        self.names = distinct([seat.name for seat in header.seats])
        self.key = secrets.token_hex(4)  # Differs from the keys used before a server restart.
        self.round = 0
        self.is_over = False
        self._ending: Ending | None = None
        self._error = ""
        # It is stored as JSON, so that the artist gets the same values as from a replay.
        self._header = msgspec.json.encode(header)
        self._spool = tempfile.SpooledTemporaryFile(256 * limits.KB)  # noqa: SIM115
        weakref.finalize(self, self._spool.close)  # when the last spectator has left it
        self._written = self._read = 0
        self._spool_lock = threading.Lock()
        self._draw_lock = threading.Lock()
        self._events: list[bytes] = []
        self._event_source = self._generate_events()
        self._event_bytes = 0
        self._is_complete = False

    def __call__(self, step: Step) -> None:
        self.round = step.round
        if self._error or self._is_complete:
            return
        line = msgspec.json.encode(step) + b"\n"
        try:
            with self._spool_lock:
                self._spool.seek(self._written)
                self._written += self._spool.write(line)
        except OSError as error:
            _log.warning("%s cannot be shown any further: %s", self.title, error)
            self._error = "The server has no room for the rest of this game."

    def end(self, result: Result | None) -> None:
        self._ending = Ending(result.rounds, result.players) if result else None
        self.is_over = True

    def events(self, start: int) -> list[bytes] | None:
        """Returns the events from index `start`: [] if none is ready, None if no more will come."""
        if start >= len(self._events):
            with self._draw_lock:
                if start >= len(self._events) and not self._is_complete:
                    self._add_next_event()
        is_complete = self._is_complete
        return self._events[start:] or (None if is_complete else [])

    def _add_next_event(self) -> None:
        try:
            event = next(self._event_source)
        except Exception:
            _log.exception("an error of the arena ended the broadcast of %s", self.title)
            event = {"stop": "The server cannot draw the rest of this game."}
        if self._event_bytes > limits.BROADCAST_BYTES:
            event = {"stop": "This game is too long to be shown live. See its replay."}
        if event:
            self._events.append(msgspec.json.encode(event))
            self._event_bytes += len(self._events[-1])
            if event.keys() & {"stop", "ending"}:
                self._is_complete = True
                self._event_source.close()

    def _generate_events(self) -> Generator[dict[str, object], None, None]:
        """Yields an empty event when it has to wait for the next step of the match."""
        builder = SceneBuilder(msgspec.json.decode(self._header, type=Header), self.names)
        viewer_data, spectator_filter = ViewerData(builder, logs=False), SpectatorFilter()

        def add(step: StepScenes) -> Iterator[dict[str, object]]:
            if chunk := viewer_data.add(spectator_filter.apply(step)):
                yield {"chunk": chunk}

        def flush() -> Iterator[dict[str, object]]:
            if chunk := viewer_data.flush():
                yield {"chunk": chunk}

        yield {"head": viewer_data.head()}
        yield from add(builder.still(0))  # Spectators see this while the bots set up.
        while True:
            is_last = self.is_over or self._error
            for step in self._new_steps():
                yield from add(builder.add(step))
            if is_last:
                break
            yield from flush()
            yield {}
        if self._error or not self._ending:
            yield from flush()
            yield {"stop": self._error or "The game was stopped before its end."}
        else:
            yield from add(builder.still(self._ending.rounds))
            yield from flush()
            yield {"ending": {"players": viewer_data.ending(self._ending)["players"]}}

    def _new_steps(self) -> Iterator[Step]:
        written = self._written
        while self._read < written:
            with self._spool_lock:
                self._spool.seek(self._read)
                line = self._spool.readline()
            self._read += len(line)
            yield msgspec.json.decode(line, type=Step)
