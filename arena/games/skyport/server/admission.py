"""What both ports have in common: a client must shake hands soon, and few may wait to."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from arena.core.tasks import Task, pause
from arena.games.skyport.wire.client_messages import HANDSHAKE_SECONDS
from arena.games.skyport.wire.lines import error
from arena.transports.net.connection import Connection
from arena.transports.net.server import Server

STRANGERS = 200  # connections to one port that have not shaken hands


class Client(ABC):
    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    @property
    @abstractmethod
    def has_shaken_hands(self) -> bool: ...

    @abstractmethod
    def on_line(self, data: bytes) -> None: ...

    @abstractmethod
    def on_close(self) -> None: ...

    def send(self, data: bytes) -> None:
        """At once, so that a pause that follows is one on the wire too."""
        self.connection.send(data)
        self.connection.flush()

    def dismiss(self, text: str) -> None:
        self.connection.send(error(text))
        self.connection.end("was sent away")


class Door:
    def __init__(self, server: Server, welcome: Callable[[Connection], Client]) -> None:
        self._server = server
        self._welcome = welcome
        self._strangers: dict[Client, None] = {}  # the oldest first

    def __call__(self, connection: Connection) -> "_Visitor":
        if len(self._strangers) >= STRANGERS:
            # Real clients shake hands at once, so silent sockets cannot keep them out.
            oldest = next(iter(self._strangers))
            del self._strangers[oldest]
            oldest.dismiss("Too many connections have sent no handshake.")
        return _Visitor(self._server, self._welcome(connection), self._strangers)


class _Visitor:
    def __init__(self, server: Server, client: Client, strangers: dict[Client, None]) -> None:
        self._client = client
        self._strangers = strangers
        strangers[client] = None
        self._clock = server.start(self._await_handshake())
        self._clock.wake()

    def on_line(self, line: bytes) -> None:
        self._client.on_line(line)
        if self._client.has_shaken_hands:
            self._strangers.pop(self._client, None)

    def on_close(self) -> None:
        self._clock.cancel()
        self._strangers.pop(self._client, None)
        self._client.on_close()

    def _await_handshake(self) -> Task[None]:
        yield from pause(HANDSHAKE_SECONDS)
        if not self._client.has_shaken_hands:
            self._client.dismiss(f"You sent no valid handshake within {HANDSHAKE_SECONDS:g} s.")
