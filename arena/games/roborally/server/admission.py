"""Decides who gets a place in the lobby, and limits how fast each client's lines are handled.

A line that has to wait is queued, and the socket is still read. So an answer to a prompt is
handled before the lines that its sender has in the queue.
"""

import math
from collections import deque
from time import perf_counter, thread_time

from arena.core import limits
from arena.core.tasks import Task, Wait
from arena.games.roborally.lobby.commands import COMMANDS, RateLimit
from arena.games.roborally.server.server_lobby import ServerLobby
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
# A first try has a larger allowance, so that a guesser does not delay others at the same address.
_FIRST_TRY_BURST_SECONDS = 2.5
_RETRY_BURST_SECONDS = 0.5


class _Cooldown:
    """A waiting time that grows with each `add`, and runs down with the clock."""

    def __init__(self) -> None:
        self.ends_at = 0.0

    def add(self, seconds: float) -> None:
        self.ends_at = max(self.ends_at, perf_counter()) + seconds


class Admission:
    def __init__(self, lobby: ServerLobby, server: Server, max_clients: int) -> None:
        self.lobby = lobby
        self.server = server
        self.handlers: dict[_ClientHandler, None] = {}  # oldest first
        self._max_clients = max_clients
        self._password_cooldowns: dict[str, _Cooldown] = {}  # by address

    def __call__(self, connection: Connection) -> ConnectionHandler:
        if len(self.handlers) >= self._max_clients:
            oldest = next((handler for handler in self.handlers if not handler.client.name), None)
            if not oldest or perf_counter() < oldest.connected_at + _CROWDED_REGISTER_SECONDS:
                connection.send(line("CONNECTION_CLOSED", "The server is full."))
                connection.end("found the server full")
                return _RefusedHandler()
            oldest.disconnect("You did not register in time.")
        handler = _ClientHandler(self, connection)
        self.handlers[handler] = None
        return handler

    def password_cooldown(self, address: str) -> _Cooldown:
        if address not in self._password_cooldowns:
            now = perf_counter()
            self._password_cooldowns = {
                key: cooldown
                for key, cooldown in self._password_cooldowns.items()
                if cooldown.ends_at > now
            }
        return self._password_cooldowns.setdefault(address, _Cooldown())


class _RefusedHandler:
    def on_line(self, line: bytes) -> None:
        pass

    def on_close(self) -> None:
        pass


class _ClientHandler:
    def __init__(self, admission: Admission, connection: Connection) -> None:
        self._admission = admission
        self._lobby = admission.lobby
        self.connected_at = perf_counter()
        self.client = admission.lobby.welcome(connection)
        admission.lobby.clients.add(self.client)
        self._cost_cooldown = _Cooldown()
        self._queue: deque[bytes] = deque()
        self._queued_bytes = 0
        self._timer = admission.server.start(self._run_timer())
        self._timer.wake()

    def on_line(self, line: bytes) -> None:
        parts = split(line)
        if self._is_answer(parts):
            self._lobby.on_line(self.client, parts)
        elif not self._queue and self._due(parts) <= perf_counter():
            self._handle(parts, len(line))
        elif self._queued_bytes > _QUEUE_BYTES:
            self.disconnect("Too many messages.")
        else:
            self._queue.append(line)
            self._queued_bytes += len(line) + _LINE_OVERHEAD
            if len(self._queue) == 1:
                self._timer.wake()

    def on_close(self) -> None:
        self._timer.cancel()
        self.disconnect("The connection was lost.")

    def disconnect(self, reason: str) -> None:
        self._admission.handlers.pop(self, None)
        self._lobby.disconnect(self.client, reason)

    def _is_answer(self, parts: list[str]) -> bool:
        seat = self.client.seat
        is_choice = len(parts) == 3 and parts[0].upper() == "GAME_CHOICE"
        return is_choice and seat is not None and seat.awaits(parts[1])

    def _rate_limit(self, parts: list[str]) -> RateLimit:
        command = COMMANDS.get(parts[0].upper()) if parts else None
        return command.rate_limit if command and self.client.role in command.roles else "free"

    def _due(self, parts: list[str]) -> float:
        rate_limit = self._rate_limit(parts)
        if rate_limit == "password":
            # Wait before checking the password. A delay after the check would reveal the result.
            is_retry = self.client.wrong_passwords
            burst = _RETRY_BURST_SECONDS if is_retry else _FIRST_TRY_BURST_SECONDS
            return self._admission.password_cooldown(self.client.connection.address).ends_at - burst
        return self._cost_cooldown.ends_at - _BURST_SECONDS if rate_limit == "costly" else 0.0

    def _handle(self, parts: list[str], size: int) -> None:
        client = self.client
        rate_limit = self._rate_limit(parts)
        wrong_before, started = client.wrong_passwords, thread_time()
        self._lobby.on_line(client, parts)
        if client.wrong_passwords > wrong_before:
            self._admission.password_cooldown(client.connection.address).add(_GUESS_SECONDS)
        if rate_limit == "costly":
            work = (thread_time() - started) / _WORK_SHARE
            self._cost_cooldown.add(max(work, (size + _LINE_OVERHEAD) / _BYTES_PER_SECOND))

    def _run_timer(self) -> Task[None]:
        """Handle queued lines when they are due. Disconnect a client that does not register."""
        try:
            while not self.client.connection.ended:
                register_by = (
                    math.inf if self.client.name else self.connected_at + _REGISTER_SECONDS
                )
                due = self._due(split(self._queue[0])) if self._queue else math.inf
                if perf_counter() >= register_by:
                    self.disconnect("You did not register in time.")
                elif perf_counter() >= due:
                    data = self._queue.popleft()
                    self._queued_bytes -= len(data) + _LINE_OVERHEAD
                    self._handle(split(data), len(data))
                yield Wait(min(due, register_by))
        finally:
            self.client.connection.end("ran into an error of the server")
