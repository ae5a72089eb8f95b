"""The loop of `arena join`, which plays one bot on a server of any game."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from time import perf_counter
from typing import Any

from arena.core import limits
from arena.core.player import Player, Reply
from arena.core.tasks import Task, Wait, run_blocking
from arena.transports.net.connection import Connection, connect

_LINE_BYTES = 1 * limits.MB  # a whole board is one line
_REPLY_SECONDS = 30.0
_POLL_SECONDS = 0.5  # on Windows, Ctrl-C does not interrupt a wait


class ClientSession(ABC):
    """A client's side of a game's protocol. It does no I/O.

    It raises `InputError` if the server refuses the bot, and `ConnectionError` if it cannot
    understand the server.
    """

    def __init__(self) -> None:
        self.unsent = bytearray()  # for the server
        self.notes: list[str] = []  # lines for the user
        self.request: Any = None
        """What the bot must decide now. Clear or replace it when its time has run out."""
        self.round = 0  # of that request
        self.awaits_reply = True
        """False while the server may be silent for good reason, such as a wait for players."""
        self.end_after_silence: float | None = None
        """If set, the game is over when the server disconnects or is silent for this long."""
        self.finished = False

    @abstractmethod
    def on_line(self, data: bytes) -> None:
        """Handle one line from the server. The line ending has been removed."""

    @abstractmethod
    def answer(self, answer: Any) -> None:
        """Send the bot's answer to `request`. The answer is None if the bot gave none."""

    @abstractmethod
    def leave(self) -> None:
        """Leave the game, and set `finished`."""


def join(
    host: str,
    port: int,
    session: ClientSession,
    player: Player,
    seconds: float,
    say: Callable[[str], None],
) -> None:
    """Play until the session ends or the bot crashes. `seconds` is the limit for one answer."""
    connection = connect(host, port, _LINE_BYTES)
    with connection.socket:
        loop = _ClientLoop(connection, session, player, say)
        try:
            run_blocking(loop.play(seconds))
        finally:
            loop.flush()


class _ClientLoop:
    def __init__(
        self,
        connection: Connection,
        session: ClientSession,
        player: Player,
        say: Callable[[str], None],
    ) -> None:
        self._connection = connection
        self._session = session
        self._player = player
        self._say = say

    def play(self, seconds: float) -> Task[None]:
        session = self._session
        self._print_reply(self._player.report(Reply(0)))  # what it printed while loading
        while not session.finished:
            self.flush()
            if (request := session.request) is None:
                yield from self._await_lines()
                continue
            reply = yield from self._player.decide(0, request, seconds)
            self._print_reply(reply)
            if self._player.is_out:
                self._say("The bot cannot go on, and leaves the game.")
                session.leave()
                return
            # If the server has moved on, it would use this answer for its next request.
            while self._read_lines():
                pass
            if session.request is request:
                session.answer(reply.answer)

    def flush(self) -> None:
        session = self._session
        self._connection.send(bytes(session.unsent))
        self._connection.flush()
        for note in session.notes:
            self._say(note)
        session.unsent.clear()
        session.notes.clear()

    def _await_lines(self) -> Task[None]:
        connection, session = self._connection, self._session
        seconds = session.end_after_silence or (
            _REPLY_SECONDS if session.awaits_reply else math.inf
        )
        deadline = perf_counter() + seconds
        fds = (connection.socket.fileno(),)
        while not self._read_lines():
            if session.end_after_silence and (connection.ended or perf_counter() >= deadline):
                session.leave()
                return
            if connection.ended:
                raise ConnectionError(f"the server {connection.ended} before the game was over.")
            if perf_counter() >= deadline:
                problem = f"the server has not replied for {_REPLY_SECONDS:g} s"
                raise ConnectionError(f"{problem}. Check that --port belongs to this game.")
            yield Wait(perf_counter() + _POLL_SECONDS, fds, fds if connection.unsent else ())
            connection.flush()

    def _read_lines(self) -> bool:
        """Pass the lines that have arrived to the session. Return whether there were any."""
        lines = self._connection.receive()
        for line in lines:
            if not self._session.finished:
                self._session.on_line(line)
        return bool(lines)

    def _print_reply(self, reply: Reply) -> None:
        name = self._player.name
        for line in reply.output.splitlines():
            self._say(f"[{name}] {line}")
        for fault in reply.faults:
            self._say(f"{name}, round {self._session.round}, {fault.kind}: {fault.cause}")
            for line in fault.detail.splitlines():
                self._say(f"    {line}")
