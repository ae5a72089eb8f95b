"""The graphics port. Visualisers may join and leave at any time, and cannot delay a game long."""

from collections.abc import Callable, Container, Sequence
from time import perf_counter

from arena.core.results import Result
from arena.core.tasks import Task
from arena.games.skyport.model.events import News
from arena.games.skyport.server.admission import Client
from arena.games.skyport.server.pace import Pace
from arena.games.skyport.wire import client_messages
from arena.games.skyport.wire.event_encoder import END_ACTIONS, END_TURN, EventEncoder, subtitle
from arena.games.skyport.wire.lines import Message, ProtocolError, bad_value, error_line, parse
from arena.transports.net.connection import Connection

PORT_OFFSET = 10
MAX_VISUALISERS = 100
READY_SECONDS = 5.0
# A visualiser has this long to draw a gamestate before that turn's actions follow. The first one
# needs longer: Sind/skyport-lovegraphics crashes if an action arrives before it has set itself up.
DRAW_SECONDS = 0.05
FIRST_DRAW_SECONDS = 0.25

_PASSWORD = "supersecretpassword"  # the existing visualisers have it built in
_STEP_MS = 100
_SLOWEST_MS = 10_000  # the longest turn time that `slower` can set
_COUNTDOWN = (60, 30, 20, 10)


class VisualiserGroup:
    """All connected visualisers."""

    def __init__(self, pace: Pace, wake: Callable[[], None]) -> None:
        self.wake = wake
        self.visualisers: list[Visualiser] = []
        self._pace = pace
        self._first_gamestate = b""  # turn 0, from which a visualiser takes the players
        self._countdown = list(_COUNTDOWN)

    def new_client(self, connection: Connection) -> "Visualiser":
        return Visualiser(connection, self)

    def admit(self, visualiser: "Visualiser") -> None:
        self.visualisers.append(visualiser)
        visualiser.send(client_messages.WELCOME + self._first_gamestate)

    def introduce(self, names: Sequence[str]) -> None:
        self._encoder = EventEncoder(names, "reference")  # no document describes this port

    def show_gamestate(self, news: News, connected: Container[int]) -> None:
        if news.turn == 0:
            self._first_gamestate = self._encoder.gamestate(news)
            self._send_to_all(self._first_gamestate)
        elif self.visualisers:
            gamestate = self._encoder.gamestate(news, connected)
            for visualiser in self.visualisers:
                visualiser.show_gamestate(gamestate)

    def await_drawing(self) -> Task[None]:
        """Give the visualisers time to draw the gamestate. Call this before `show_outcome`."""
        drawn_at = max((visualiser.drawn_at for visualiser in self.visualisers), default=0.0)
        if perf_counter() < drawn_at:
            yield from self._pace.wait(lambda: not self.visualisers, drawn_at)

    def show_outcome(self, news: News) -> None:
        if self.visualisers:
            actions = self._encoder.visualiser_actions(news)
            for visualiser in self.visualisers:
                visualiser.show_outcome(actions)

    def await_ready(self) -> Task[None]:
        awaited = [client for client in self.visualisers if client.is_awaited]
        yield from self._pace.wait(
            lambda: all(client.is_ready or client.connection.ended for client in awaited),
            perf_counter() + READY_SECONDS,
        )
        for visualiser in awaited:
            visualiser.is_awaited = visualiser.is_ready

    def count_down(self, seconds_left: float) -> None:
        while self._countdown and seconds_left <= self._countdown[0]:
            self._send_to_all(subtitle(f"{self._countdown.pop(0)} seconds left!"))

    def show_result(self, result: Result) -> None:
        winners = [player.name for player in result.players if player.rank == 1]
        text = f"{winners[0]} wins!" if len(winners) == 1 else "Tie!"
        self._send_to_all(subtitle("Time over!") + subtitle(text))

    def change_turn_time(self, step_ms: int) -> None:
        now_ms = round(1000 * self._pace.turn_seconds)
        if step_ms < 0 and now_ms < 2 * _STEP_MS:
            self._send_to_all(subtitle("Can't go faster"))
        elif step_ms > 0 and now_ms >= _SLOWEST_MS:
            self._send_to_all(subtitle("Can't go slower"))
        else:
            self._pace.turn_seconds = (now_ms + step_ms) / 1000
            self._send_to_all(subtitle(f"Delay changed to {now_ms + step_ms}"))

    def _send_to_all(self, data: bytes) -> None:
        for visualiser in self.visualisers:
            visualiser.send(data)


class Visualiser(Client):
    """The connection of one visualiser.

    If it is late with `ready`, it misses turns until it sends it, because an earlier gamestate
    would crash it. If it has never sent `ready`, it is sent every turn.
    """

    def __init__(self, connection: Connection, group: VisualiserGroup) -> None:
        super().__init__(connection)
        self._group = group
        self._sends_ready = False
        self._saw_turn_begin = False  # turn 0 does not count
        self._is_in_turn = True  # between a gamestate and its `endactions`
        self.is_ready = False
        self.is_awaited = True
        self.drawn_at = 0.0  # when it has had enough time to draw its last gamestate

    @property
    def has_handshake(self) -> bool:
        return self in self._group.visualisers

    def on_line(self, data: bytes) -> None:
        try:
            (self._on_command if self.has_handshake else self._on_handshake)(parse(data))
        except ProtocolError as problem:
            self.connection.send(error_line(str(problem)))

    def on_close(self) -> None:
        if self.has_handshake:
            self._group.visualisers.remove(self)
            self._group.wake()

    def show_gamestate(self, gamestate: bytes) -> None:
        if not self._is_in_turn and (self.is_ready or not self._sends_ready):
            seconds = DRAW_SECONDS if self._saw_turn_begin else FIRST_DRAW_SECONDS
            self.is_ready, self._is_in_turn, self._saw_turn_begin = False, True, True
            self.send(gamestate)
            self.drawn_at = perf_counter() + seconds

    def show_outcome(self, actions: bytes) -> None:
        if self._is_in_turn:
            self._is_in_turn = False
            self.send(END_TURN + (actions if self._saw_turn_begin else b"") + END_ACTIONS)

    def _on_handshake(self, message: Message) -> None:
        client_messages.check_handshake(message)
        if message.get("password") != _PASSWORD:
            raise ProtocolError("Wrong password. This port is for visualisers, not for bots.")
        if len(self._group.visualisers) >= MAX_VISUALISERS:
            self.disconnect(f"There are already {MAX_VISUALISERS} visualisers.")
        else:
            self._group.admit(self)

    def _on_command(self, message: Message) -> None:
        match client_messages.read_kind(message):
            case "ready":
                self.is_ready = self.is_awaited = self._sends_ready = True
                self._group.wake()
            case "faster":
                self._group.change_turn_time(-_STEP_MS)
            case "slower":
                self._group.change_turn_time(_STEP_MS)
            case "pause" | "resume":
                pass  # one visualiser sends these, but a spectator may not stop the game
            case other:
                raise bad_value("'message'", other, "Use ready, faster or slower.")
