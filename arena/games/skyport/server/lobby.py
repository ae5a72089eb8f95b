"""The bots' port: a valid handshake takes a seat, and leaving before the game frees it."""

import math
from collections.abc import Callable
from time import perf_counter

from arena.core.errors import BotError, Fault
from arena.core.player import Reply
from arena.core.tasks import Task
from arena.games.skyport.adapters.socket_player import SocketPlayer
from arena.games.skyport.model.messages import Actions, Briefing, Loadout, Turn
from arena.games.skyport.server.admission import Client
from arena.games.skyport.server.pace import Pace
from arena.games.skyport.wire.lines import ProtocolError
from arena.games.skyport.wire.seat_protocol import SeatProtocol
from arena.transports.net.connection import Connection
from arena.transports.net.server import LobbyTransport


class Lobby:
    def __init__(
        self, seats: int, pace: Pace, wake: Callable[[], None], say: Callable[[str], None]
    ) -> None:
        self.wake = wake
        self.players: list[ServerPlayer] = []
        self.is_over = False
        self._seats = seats
        self._pace = pace
        self._say = say

    @property
    def is_full(self) -> bool:
        """A full lobby stays full, because a bot that leaves after that keeps its seat."""
        return len(self.players) == self._seats

    def new_client(self, connection: Connection) -> "BotClient":
        return BotClient(connection, self)

    def admit(self, client: "BotClient", name: str) -> "ServerPlayer":
        if self.is_full:
            raise ProtocolError("The game is full.")
        if any(player.client.protocol.name == name for player in self.players):
            raise ProtocolError(f"The name '{name}' is taken. Choose another.")
        self.players.append(player := ServerPlayer(name, client, self._pace))
        self._say(f"{name} has joined ({len(self.players)} of {self._seats}).")
        return player

    def release(self, player: "ServerPlayer") -> None:
        if self.is_over:
            return
        reason = player.client.connection.ended
        self._say(f"{player.name} {reason}.")
        if self.is_full:
            player.drop(Fault("crash", f"it {reason}"))
            self.wake()
        else:
            self.players.remove(player)


class BotClient(Client):
    def __init__(self, connection: Connection, lobby: Lobby) -> None:
        super().__init__(connection)
        self.protocol = SeatProtocol(connection.send, self._take_seat)
        self._lobby = lobby
        self._player: ServerPlayer | None = None
        self.answered_at = 0.0  # when the last line of its last answer arrived

    @property
    def has_handshake(self) -> bool:
        return self._player is not None

    def on_line(self, data: bytes) -> None:
        before, is_in_turn = self._awaited_state(), self.protocol.turn is not None
        self.protocol.on_line(data)
        if is_in_turn and self.protocol.has_answered:
            self.answered_at = perf_counter()
        if self.protocol.turn:
            self.connection.acknowledge()
        if self._awaited_state() != before:
            self._lobby.wake()
        elif not self._player and self._lobby.is_full:
            self.connection.end("came too late")

    def on_close(self) -> None:
        if self._player:
            self._lobby.release(self._player)

    def _take_seat(self, name: str) -> None:
        self._player = self._lobby.admit(self, name)

    def _awaited_state(self) -> object:
        """Return everything that the game may wait for. Only a change in it wakes the game."""
        protocol = self.protocol
        return protocol.name, protocol.loadout, protocol.turn is None, protocol.has_answered


class ServerPlayer(SocketPlayer):
    """A client's seat. `BotClient` passes its lines to the protocol, and then wakes the game."""

    def __init__(self, name: str, client: BotClient, pace: Pace) -> None:
        super().__init__(name, LobbyTransport(), full_turns=pace.full_turns)
        self.client = client
        self.protocol = client.protocol
        self._pace = pace

    def wait(self, is_done: Callable[[], object], deadline: float) -> Task[None]:
        return self._pace.wait(lambda: self.is_out or is_done(), deadline)

    def decide(self, seat: int, request: Briefing | Turn, seconds: float) -> Task[Reply]:
        """A turn can go on after the bot has answered. That part is not thinking time."""
        started = perf_counter()
        reply = yield from super().decide(seat, request, seconds)
        if self.client.answered_at > started:
            reply.wall = int(1e6 * (self.client.answered_at - started))
        return reply

    def ask(self, request: Briefing | Turn, seconds: float) -> Task[Loadout | Actions | None]:
        is_turn = isinstance(request, Turn)
        return super().ask(request, self._pace.turn_seconds if is_turn else seconds)

    def ask_loadout(self, seconds: float) -> Task[Loadout | None]:
        yield from self._pace.wait(lambda: not self._pace.awaits_operator, math.inf)
        try:
            return (yield from super().ask_loadout(seconds))
        except BotError:
            if perf_counter() >= self._pace.cutoff:
                return None  # the game was stopped, which is no fault of the bot's
            self.client.disconnect(f"You sent no valid loadout within {seconds:g} s.")
            raise
