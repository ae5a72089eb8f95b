"""Limits on new connections to either port: how many may wait, and for how long."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from arena.core.tasks import Task, pause
from arena.games.skyport.wire.client_messages import HANDSHAKE_SECONDS
from arena.games.skyport.wire.lines import error_line
from arena.transports.net.connection import Connection
from arena.transports.net.server import Server

MAX_PENDING = 200  # connections to one port that have sent no handshake


class Client(ABC):
    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    @property
    @abstractmethod
    def has_handshake(self) -> bool: ...

    @abstractmethod
    def on_line(self, data: bytes) -> None: ...

    @abstractmethod
    def on_close(self) -> None: ...

    def send(self, data: bytes) -> None:
        """Send at once, so that the client also sees any pause that follows."""
        self.connection.send(data)
        self.connection.flush()

    def disconnect(self, text: str) -> None:
        self.connection.send(error_line(text))
        self.connection.end("was disconnected by the server")


class Admission:
    def __init__(self, server: Server, new_client: Callable[[Connection], Client]) -> None:
        self._server = server
        self._new_client = new_client
        self._pending: dict[Client, None] = {}  # the oldest first

    def __call__(self, connection: Connection) -> "_HandshakeTimer":
        if len(self._pending) >= MAX_PENDING:
            # Real clients send the handshake at once, so silent sockets cannot keep them out.
            oldest = next(iter(self._pending))
            del self._pending[oldest]
            oldest.disconnect("Too many connections have sent no handshake.")
        return _HandshakeTimer(self._server, self._new_client(connection), self._pending)


class _HandshakeTimer:
    def __init__(self, server: Server, client: Client, pending: dict[Client, None]) -> None:
        self._client = client
        self._pending = pending
        pending[client] = None
        self._timer = server.start(self._await_handshake())
        self._timer.wake()

    def on_line(self, line: bytes) -> None:
        self._client.on_line(line)
        if self._client.has_handshake:
            self._pending.pop(self._client, None)

    def on_close(self) -> None:
        self._timer.cancel()
        self._pending.pop(self._client, None)
        self._client.on_close()

    def _await_handshake(self) -> Task[None]:
        yield from pause(HANDSHAKE_SECONDS)
        if not self._client.has_handshake:
            self._client.disconnect(f"You sent no valid handshake within {HANDSHAKE_SECONDS:g} s.")
