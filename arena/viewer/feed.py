"""One running match, as bulletins for static/live.js: its head, its reels, and how it ended."""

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
    """The match's thread only writes steps down. The spectators' threads take turns to draw."""

    def __init__(self, title: str, header: Header) -> None:
        self.title = title
        self.names = distinct([seat.name for seat in header.seats])
        self.key = secrets.token_hex(4)  # tells it from a match of an earlier server
        self.round = 0
        self.is_over = False
        self._ending: Ending | None = None
        self._trouble = ""
        # Through JSON, so that the artist gets just what a replay would give it.
        self._header = msgspec.json.encode(header)
        self._spool = tempfile.SpooledTemporaryFile(256 * limits.KB)  # noqa: SIM115
        weakref.finalize(self, self._spool.close)  # when the last spectator has left it
        self._written = self._read = 0
        self._spooling = threading.Lock()
        self._drawing = threading.Lock()
        self._bulletins: list[bytes] = []
        self._source = self._draw()
        self._bytes = 0
        self._is_drawn = False

    def __call__(self, step: Step) -> None:
        self.round = step.round
        if self._trouble or self._is_drawn:
            return
        line = msgspec.json.encode(step) + b"\n"
        try:
            with self._spooling:
                self._spool.seek(self._written)
                self._written += self._spool.write(line)
        except OSError as error:
            _log.warning("%s cannot be shown any further: %s", self.title, error)
            self._trouble = "The server has no room for the rest of this game."

    def end(self, result: Result | None) -> None:
        self._ending = Ending(result.rounds, result.players) if result else None
        self.is_over = True

    def bulletins(self, had: int) -> list[bytes] | None:
        """Some that follow the first `had`. Empty if that is all so far, and None if for good."""
        if had >= len(self._bulletins):
            with self._drawing:
                if had >= len(self._bulletins) and not self._is_drawn:
                    self._publish()
        is_drawn = self._is_drawn
        return self._bulletins[had:] or (None if is_drawn else [])

    def _publish(self) -> None:
        try:
            bulletin = next(self._source)
        except Exception:
            _log.exception("an error of the arena ended the broadcast of %s", self.title)
            bulletin = {"stop": "The server cannot draw the rest of this game."}
        if self._bytes > limits.BROADCAST_BYTES:
            bulletin = {"stop": "This game is too long to be shown live. See its replay."}
        if bulletin:
            self._bulletins.append(msgspec.json.encode(bulletin))
            self._bytes += len(self._bulletins[-1])
            if bulletin.keys() & {"stop", "finale"}:
                self._is_drawn = True
                self._source.close()

    def _draw(self) -> Generator[dict[str, object], None, None]:
        """An empty bulletin means that the match has to move on first."""
        show = SceneBuilder(msgspec.json.decode(self._header, type=Header), self.names)
        film, censor = ViewerData(show, logs=False), SpectatorFilter()

        def add(act: StepScenes) -> Iterator[dict[str, object]]:
            if reel := film.add(censor.act(act)):
                yield {"reel": reel}

        def cut() -> Iterator[dict[str, object]]:
            if reel := film.cut():
                yield {"reel": reel}

        yield {"head": film.head()}
        yield from add(StepScenes(0, [show.artist.still()], []))  # to look at while the bots set up
        while True:
            is_last = self.is_over or self._trouble
            for step in self._new_steps():
                yield from add(show.act(step))
            if is_last:
                break
            yield from cut()
            yield {}
        if self._trouble or not self._ending:
            yield from cut()
            yield {"stop": self._trouble or "The game was stopped before its end."}
        else:
            yield from add(StepScenes(self._ending.rounds, [show.artist.still()], []))
            yield from cut()
            yield {"finale": {"players": film.finale(self._ending)["players"]}}

    def _new_steps(self) -> Iterator[Step]:
        written = self._written
        while self._read < written:
            with self._spooling:
                self._spool.seek(self._read)
                line = self._spool.readline()
            self._read += len(line)
            yield msgspec.json.decode(line, type=Step)
