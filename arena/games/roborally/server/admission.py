"""Who gets a place in the lobby, and how fast each client's lines are heard.

A line that has to wait is queued, and the socket is read on. So an answer to a prompt can pass
all that its sender has queued.
"""

import math
from collections import deque
from time import perf_counter, thread_time

from arena.core import limits
from arena.core.tasks import Task, Wait
from arena.games.roborally.lobby.commands import COMMANDS, Pace
from arena.games.roborally.server.server_lobby import PublicLobby
from arena.games.roborally.wire.lines import line, split
from arena.transports.net.connection import Connection
from arena.transports.net.server import ConnectionHandler, Server

_REGISTER_SECONDS = 120.0
_CROWDED_REGISTER_SECONDS = 10.0  # when another client needs the place

_LINE_OVERHEAD = 100  # bytes, so that short lines count too
_QUEUE_BYTES = limits.MB
_BYTES_PER_SECOND = 32 * limits.KB
_WORK_SHARE = 0.1  # of the server's time, for one client's costly commands
_BURST_SECONDS = 4.0

_GUESS_SECONDS = 0.5
# A first try may run further ahead, so that a guesser does not hold up others at its address.
_FIRST_TRY_BURST_SECONDS = 2.5
_RETRY_BURST_SECONDS = 0.5


class _Debt:
    """Seconds that are owed, and that pass by themselves."""

    def __init__(self) -> None:
        self.paid_at = 0.0

    def add(self, seconds: float) -> None:
        self.paid_at = max(self.paid_at, perf_counter()) + seconds


class Door:
    def __init__(self, lobby: PublicLobby, server: Server, places: int) -> None:
        self.lobby = lobby
        self.server = server
        self.visitors: dict[_Visitor, None] = {}  # oldest first
        self._places = places
        self._guesses: dict[str, _Debt] = {}  # by address

    def __call__(self, connection: Connection) -> ConnectionHandler:
        if len(self.visitors) >= self._places:
            longest = next((visitor for visitor in self.visitors if not visitor.client.name), None)
            if not longest or perf_counter() < longest.since + _CROWDED_REGISTER_SECONDS:
                connection.send(line("CONNECTION_CLOSED", "The server is full."))
                connection.end("found the server full")
                return _TurnedAway()
            longest.dismiss("You did not register in time.")
        visitor = _Visitor(self, connection)
        self.visitors[visitor] = None
        return visitor

    def guesses_from(self, address: str) -> _Debt:
        if address not in self._guesses:
            now = perf_counter()
            self._guesses = {key: debt for key, debt in self._guesses.items() if debt.paid_at > now}
        return self._guesses.setdefault(address, _Debt())


class _TurnedAway:
    def on_line(self, line: bytes) -> None:
        pass

    def on_close(self) -> None:
        pass


class _Visitor:
    def __init__(self, door: Door, connection: Connection) -> None:
        self._door = door
        self._lobby = door.lobby
        self.since = perf_counter()
        self.client = door.lobby.welcome(connection)
        door.lobby.clients.add(self.client)
        self._costs = _Debt()
        self._queue: deque[bytes] = deque()
        self._queued_bytes = 0
        self._clock = door.server.start(self._keep_time())
        self._clock.wake()

    def on_line(self, line: bytes) -> None:
        parts = split(line)
        if self._is_answer(parts):
            self._lobby.on_line(self.client, parts)
        elif not self._queue and self._due(parts) <= perf_counter():
            self._handle(parts, len(line))
        elif self._queued_bytes > _QUEUE_BYTES:
            self.dismiss("Too many messages.")
        else:
            self._queue.append(line)
            self._queued_bytes += len(line) + _LINE_OVERHEAD
            if len(self._queue) == 1:
                self._clock.wake()

    def on_close(self) -> None:
        self._clock.cancel()
        self.dismiss("The connection was lost.")

    def dismiss(self, reason: str) -> None:
        self._door.visitors.pop(self, None)
        self._lobby.disconnect(self.client, reason)

    def _is_answer(self, parts: list[str]) -> bool:
        seat = self.client.seat
        is_choice = len(parts) == 3 and parts[0].upper() == "GAME_CHOICE"
        return is_choice and seat is not None and seat.awaits(parts[1])

    def _pace(self, parts: list[str]) -> Pace:
        command = COMMANDS.get(parts[0].upper()) if parts else None
        return command.pace if command and self.client.role in command.roles else "free"

    def _due(self, parts: list[str]) -> float:
        pace = self._pace(parts)
        if pace == "password":
            # The wait comes before the check. After it, silence would give the result away.
            is_retry = self.client.wrong_passwords
            burst = _RETRY_BURST_SECONDS if is_retry else _FIRST_TRY_BURST_SECONDS
            return self._door.guesses_from(self.client.connection.address).paid_at - burst
        return self._costs.paid_at - _BURST_SECONDS if pace == "costly" else 0.0

    def _handle(self, parts: list[str], size: int) -> None:
        client = self.client
        pace, wrong_before, started = self._pace(parts), client.wrong_passwords, thread_time()
        self._lobby.on_line(client, parts)
        if client.wrong_passwords > wrong_before:
            self._door.guesses_from(client.connection.address).add(_GUESS_SECONDS)
        if pace == "costly":
            work = (thread_time() - started) / _WORK_SHARE
            self._costs.add(max(work, (size + _LINE_OVERHEAD) / _BYTES_PER_SECOND))

    def _keep_time(self) -> Task[None]:
        """Hears the queued lines when they are due, and ends a stay without a name."""
        try:
            while not self.client.connection.ended:
                last_call = math.inf if self.client.name else self.since + _REGISTER_SECONDS
                due = self._due(split(self._queue[0])) if self._queue else math.inf
                if perf_counter() >= last_call:
                    self.dismiss("You did not register in time.")
                elif perf_counter() >= due:
                    data = self._queue.popleft()
                    self._queued_bytes -= len(data) + _LINE_OVERHEAD
                    self._handle(split(data), len(data))
                yield Wait(min(due, last_call))
        finally:
            self.client.connection.end("ran into an error of the server")
