"""The bots' port: a valid handshake takes a seat, and leaving before the game frees it."""

import math
from collections.abc import Callable
from time import perf_counter

from arena.core.errors import BotError, Fault
from arena.core.tasks import Task
from arena.games.skyport.adapters.socket_player import WirePlayer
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
        self.members: list[Member] = []
        self.is_over = False
        self._seats = seats
        self._pace = pace
        self._say = say

    @property
    def is_full(self) -> bool:
        """For good: from then on, a bot that leaves keeps its seat."""
        return len(self.members) == self._seats

    def welcome(self, connection: Connection) -> "BotClient":
        return BotClient(connection, self)

    def admit(self, client: "BotClient", name: str) -> "Member":
        if self.is_full:
            raise ProtocolError("The game is full.")
        if any(member.client.protocol.name == name for member in self.members):
            raise ProtocolError(f"The name '{name}' is taken. Choose another.")
        self.members.append(member := Member(name, client, self._pace))
        self._say(f"{name} has joined ({len(self.members)} of {self._seats}).")
        return member

    def release(self, member: "Member") -> None:
        if self.is_over:
            return
        reason = member.client.connection.ended
        self._say(f"{member.name} {reason}.")
        if self.is_full:
            member.drop(Fault("crash", f"it {reason}"))
            self.wake()
        else:
            self.members.remove(member)


class BotClient(Client):
    def __init__(self, connection: Connection, lobby: Lobby) -> None:
        super().__init__(connection)
        self.protocol = SeatProtocol(connection.send, self._take_seat)
        self._lobby = lobby
        self._member: Member | None = None

    @property
    def has_shaken_hands(self) -> bool:
        return self._member is not None

    def on_line(self, data: bytes) -> None:
        before = self._progress()
        self.protocol.on_line(data)
        if self.protocol.turn:
            self.connection.acknowledge()
        if self._progress() != before:
            self._lobby.wake()
        elif not self._member and self._lobby.is_full:
            self.connection.end("came too late")

    def on_close(self) -> None:
        if self._member:
            self._lobby.release(self._member)

    def _take_seat(self, name: str) -> None:
        self._member = self._lobby.admit(self, name)

    def _progress(self) -> object:
        """All that the game may be waiting for. Other lines need not wake it."""
        protocol = self.protocol
        return protocol.name, protocol.loadout, protocol.turn is None, protocol.has_spoken


class Member(WirePlayer):
    """A client's seat. The client hands its lines to the protocol, and then nudges the game."""

    def __init__(self, name: str, client: BotClient, pace: Pace) -> None:
        super().__init__(name, LobbyTransport(), full_turns=pace.full_turns)
        self.client = client
        self.protocol = client.protocol
        self._pace = pace

    def wait(self, is_done: Callable[[], object], deadline: float) -> Task[None]:
        return self._pace.wait(lambda: self.is_out or is_done(), deadline)

    def ask(self, request: Briefing | Turn, seconds: float) -> Task[Loadout | Actions | None]:
        is_turn = isinstance(request, Turn)
        return super().ask(request, self._pace.turn_seconds if is_turn else seconds)

    def ask_loadout(self, seconds: float) -> Task[Loadout | None]:
        yield from self._pace.wait(lambda: not self._pace.is_held, math.inf)
        try:
            return (yield from super().ask_loadout(seconds))
        except BotError:
            if perf_counter() >= self._pace.cutoff:
                return None  # the game was stopped, which is no fault of the bot's
            self.client.dismiss(f"You sent no valid loadout within {seconds:g} s.")
            raise
