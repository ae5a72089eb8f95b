"""One TCP connection that carries lines. It never blocks, and its buffers have size limits."""

import contextlib
import errno
import socket
from collections.abc import Callable

from arena.core import limits
from arena.core.errors import InputError

LOOPBACK = "127.0.0.1"
_READ_BYTES = 16 * limits.KB
_CONNECT_SECONDS = 10
_QUICK_ACK: int | None = getattr(socket, "TCP_QUICKACK", None)  # only Linux has it


class Connection:
    def __init__(self, sock: socket.socket, line_limit: int = limits.LINE_BYTES) -> None:
        sock.setblocking(False)
        # Otherwise a short answer waits about 40 ms until the previous one is acknowledged.
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = sock
        self.address: str = sock.getpeername()[0]
        self.unsent = bytearray()
        self.ended: str | None = None
        """Why nothing more will be received, as the end of a sentence about the other side."""
        self.on_change: Callable[[], None] = lambda: None
        """Called when there is something to send, or the connection has ended."""
        self._line_limit = line_limit
        self._partial = bytearray()

    def receive(self) -> list[bytes]:
        """Return the lines that have arrived, without their line endings."""
        if self.ended:
            return []
        try:
            data = self.socket.recv(_READ_BYTES)
        except BlockingIOError:
            return []
        except OSError:
            data = b""
        if not data:
            self.end("closed the connection")
            return []
        first, *rest = data.split(b"\n")
        self._partial += first
        if len(self._partial) > self._line_limit:
            self.end(f"sent a line of more than {self._line_limit // limits.KB} KB")
            return []
        if not rest:
            return []
        lines = [bytes(self._partial), *rest[:-1]]
        self._partial = bytearray(rest[-1])
        return [line.removesuffix(b"\r") for line in lines]

    def acknowledge(self) -> None:
        """Acknowledge received data at once. Use it when more lines are expected before we reply.

        Most clients hold back a short line until the previous one is acknowledged, and the system
        would delay that by about 40 ms.
        """
        if _QUICK_ACK:
            with contextlib.suppress(OSError):
                self.socket.setsockopt(socket.IPPROTO_TCP, _QUICK_ACK, 1)

    def send(self, data: bytes) -> None:
        """Queue bytes for the next `flush`."""
        if self.ended:
            return
        if len(self.unsent) > limits.UNSENT_BYTES:
            self.unsent.clear()
            self.end("does not read what it is sent")
        else:
            self.unsent += data
            self.on_change()

    def flush(self) -> None:
        """Send as much as the socket takes now."""
        if self.unsent:
            try:
                del self.unsent[: self.socket.send(self.unsent)]
            except BlockingIOError:
                pass
            except OSError:
                self.unsent.clear()  # `receive` reports the end, after the earlier lines

    def end(self, reason: str) -> None:
        """Stop receiving and queuing. The owner sends what is queued, and closes the socket."""
        if not self.ended:
            self.ended = reason
            self.on_change()


def listen(host: str, port: int, flag: str = "--port") -> socket.socket:
    """Open a listening socket. Port 0 chooses any free port."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, OverflowError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            problem = f"it is in use. Stop the other program, or choose another {flag}."
        else:
            problem = f"{str(error).partition(' (while')[0]}. Check --host and {flag}."
        raise InputError(f"cannot listen on {host} port {port}: {problem}") from None
    listener.setblocking(False)
    return listener


def accept(listener: socket.socket) -> Connection | None:
    """Return a waiting client, or None if there is none."""
    try:
        sock, _ = listener.accept()
    except (BlockingIOError, ConnectionError):
        return None
    try:
        return Connection(sock)
    except OSError:  # the other side has already gone
        sock.close()
        return None


def connect(host: str, port: int, line_limit: int) -> Connection:
    try:
        return Connection(socket.create_connection((host, port), _CONNECT_SECONDS), line_limit)
    except (OSError, OverflowError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        remedy = "Is the server running? Check --host and --port."
        raise InputError(f"cannot reach {host} port {port} ({reason}). {remedy}") from None
