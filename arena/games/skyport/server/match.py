"""The one match that a server plays, from an empty lobby to the result."""

import contextlib
import math
import os
import threading
from collections.abc import Callable, Sequence
from time import perf_counter

from arena.core.match import Match, SeatedBot
from arena.core.replay.recorder import Recorder
from arena.core.results import Result
from arena.core.tasks import Task
from arena.games.skyport.adapters.socket_player import opening_pause
from arena.games.skyport.box import BOX
from arena.games.skyport.model.events import News
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.server.graphics import VisualiserGroup
from arena.games.skyport.server.lobby import Lobby
from arena.games.skyport.server.pace import Pace
from arena.games.skyport.wire.event_encoder import EventEncoder
from arena.transports.net.cli_hooks import SpectatorOutput
from arena.transports.net.server import Server

_LAST_TURN_SECONDS = 3.0  # after Ctrl-C, so that the mover is not penalised for it
_KEYBOARD_SECONDS = 0.05


class ServedMatch:
    """It is the match's only listener, because all sockets must get their pauses together."""

    def __init__(
        self,
        server: Server,
        settings: SkyportSettings,
        seats: int,
        pace: Pace,
        spectator_output: SpectatorOutput,
        say: Callable[[str], None],
    ) -> None:
        self.lobby = Lobby(seats, pace, self._wake, say)
        self.visualisers = VisualiserGroup(pace, self._wake)
        self._server = server
        self._settings = settings
        self._pace = pace
        self._spectator_output = spectator_output
        self._say = say
        self.was_interrupted = False
        self._match: Match | None = None
        self._outcome: Result | Exception | None = None

    def begin(self, map_text: str, seed: int, recorder: Recorder | None) -> None:
        self._task = self._server.start(self._play(map_text, seed, recorder))
        self._wake()

    def interrupt(self) -> bool:
        """End the game after this turn, or at once on a second call. Return whether a game runs."""
        self.was_interrupted = True
        if not self._match or self.lobby.is_over:
            self.lobby.is_over = True
            return False
        is_first = self._pace.cutoff == math.inf
        if is_first:
            self._say("The game ends with this turn.")
        self._match.ends_at = 0.0
        self._pace.awaits_operator = False
        self._pace.cutoff = perf_counter() + (_LAST_TURN_SECONDS if is_first else 0)
        self._wake()
        return True

    def result(self) -> Result | None:
        """Return the result after the server has stopped, or None if the game never began."""
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def introduce(self, names: Sequence[str]) -> None:
        protocol_names = [player.protocol.name for player in self.lobby.players]
        self._encoder = EventEncoder(protocol_names, self._settings.dialect)
        self.visualisers.introduce(protocol_names)

    def tell(self, news: News) -> Task[None]:
        pause, players = self._settings.pause, self.lobby.players
        if news.turn == 0:
            yield from self._pace.pause(opening_pause(pause))
            self._send_gamestate(news)
            yield from self._pace.pause(opening_pause(pause))
            return
        for seat, player in enumerate(players):
            player.client.send(self._encoder.outcome(news, seat))
        yield from self.visualisers.await_drawing()
        self.visualisers.show_outcome(news)
        if news.turn is None:
            return
        mover = players[news.order[0]]
        yield from self.visualisers.await_ready()
        yield from mover.await_late_answer()
        self._check_time_left()
        yield from self._pace.pause(pause)
        self._send_gamestate(news)
        if mover.is_out:  # otherwise `endturn` would follow with no pause
            yield from self._pace.pause(pause)

    def _play(self, map_text: str, seed: int, recorder: Recorder | None) -> Task[None]:
        try:
            yield from self._pace.wait(lambda: self.lobby.is_full, math.inf)
            players = self.lobby.players
            bots = [SeatedBot(player.client.connection.address, 0, player) for player in players]
            self._match = Match(BOX, self._settings, map_text, seed, bots)
            if self._pace.awaits_operator:
                self._server.start(self._await_operator()).wake()
            else:
                self._say("The game begins.")
            self._outcome = yield from self._spectator_output.play(
                "Skyport", self._match, recorder, [self]
            )
            self.visualisers.show_result(self._outcome)
        except Exception as error:
            self._outcome = error
        self.lobby.is_over = True
        self._server.stop()

    def _await_operator(self) -> Task[None]:
        """A thread reads the keyboard, since Windows can wait only for sockets."""
        self._say("Press Enter to start the game.")
        reader = threading.Thread(target=_read_enter, daemon=True)
        reader.start()
        while reader.is_alive() and self._pace.awaits_operator:
            yield from self._pace.pause(_KEYBOARD_SECONDS)
        self._pace.awaits_operator = False
        self._wake()

    def _check_time_left(self) -> None:
        assert self._match
        if all(player.is_out for player in self.lobby.players):
            self._match.ends_at = 0.0
        elif self._match.ends_at:
            self.visualisers.count_down(self._match.ends_at - perf_counter())

    def _send_gamestate(self, news: News) -> None:
        gamestate, players = self._encoder.gamestate(news), self.lobby.players
        for seat in reversed(news.order):  # the mover is last, so the others get it first
            players[seat].client.send(gamestate)
        connected = [seat for seat, player in enumerate(players) if not player.is_out]
        self.visualisers.show_gamestate(news, connected)

    def _wake(self) -> None:
        self._task.wake()


def _read_enter() -> None:
    """Wait for Enter. This avoids `sys.stdin`, whose lock this thread would still hold at exit."""
    with contextlib.suppress(OSError):  # with no keyboard, the game starts by itself
        while os.read(0, 1) not in (b"\n", b""):
            pass
