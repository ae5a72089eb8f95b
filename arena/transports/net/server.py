"""Runs a server's lobby and its matches in one thread, on anyio.

Lobbies and matches are plain synchronous code. Each line is handled completely, with everything
that it causes, before the next line is read. So no two messages can race.
"""

import contextlib
import logging
import math
import socket
from collections.abc import Callable, Mapping
from time import perf_counter
from typing import Protocol

import anyio
import anyio.abc
import anyio.lowlevel

from arena.core import limits
from arena.core.tasks import Task
from arena.core.transport import Transport
from arena.transports.net.connection import Connection, accept
from arena.transports.process import os_compat

_TIME_SLICE_SECONDS = 0.002  # how long one client's lines may keep the others waiting
_CLOSE_SECONDS = 1.0
_BUSY_BYTES = 256 * limits.KB  # with this many unsent replies, a client gets time to read them
_CATCH_UP_SECONDS = 2.0
_UNREAD_SECONDS = 600.0  # longer than a client may think

_log = logging.getLogger("arena")


class ConnectionHandler(Protocol):
    """A lobby's handler for the lines of one connection."""

    def on_line(self, line: bytes) -> None: ...

    def on_close(self) -> None:
        """Called once, when the connection has ended, whichever side ended it."""


Acceptor = Callable[[Connection], ConnectionHandler]


class LobbyTransport(Transport):
    """The transport of a client's seat. The lobby owns the connection and keeps it open."""

    def open(self, seconds: float) -> Task[None]:
        yield from ()

    def close(self) -> None:
        pass


class Server:
    def __init__(self) -> None:
        self._changed: dict[Connection, None] = {}
        self._readers: dict[Connection, anyio.CancelScope] = {}
        self._writing: set[Connection] = set()
        self._stopping = False

    def run(
        self,
        acceptors: Mapping[socket.socket, Acceptor],
        on_start: Callable[[], None] = lambda: None,
        on_interrupt: Callable[[], bool | None] = lambda: None,
    ) -> None:
        """Serve these listeners until `stop` is called or Ctrl-C is pressed.

        Ctrl-C calls `on_interrupt` first. If that returns True, the server keeps running, and the
        caller must call `stop` later.
        """
        os_compat.allow_open_files(4096)
        try:
            anyio.run(self._serve, acceptors, on_start, on_interrupt)
        finally:
            for listener in acceptors:
                listener.close()

    def stop(self) -> None:
        """End every connection, once its queued lines are sent, and return from `run`."""
        self._stopping = True
        for connection in self._readers:
            connection.end("was cut off when the server stopped")
        self._background_tasks.cancel_scope.cancel()

    def start(self, task: Task[None]) -> "ServerTask":
        """Add a task that waits only for deadlines and for `wake`. The first `wake` starts it."""
        server_task = ServerTask(task, self._flush)
        self._background_tasks.start_soon(server_task.run_timer)
        return server_task

    async def _serve(
        self,
        acceptors: Mapping[socket.socket, Acceptor],
        on_start: Callable[[], None],
        on_interrupt: Callable[[], bool | None],
    ) -> None:
        async with anyio.create_task_group() as self._connection_tasks:
            async with anyio.create_task_group() as self._background_tasks:
                for listener, acceptor in acceptors.items():
                    self._background_tasks.start_soon(self._accept_clients, listener, acceptor)
                self._background_tasks.start_soon(self._await_interrupt, on_interrupt)
                await anyio.lowlevel.checkpoint()
                on_start()
            self._flush()

    async def _await_interrupt(self, on_interrupt: Callable[[], bool | None]) -> None:
        # Windows has no signals in its event loop, so a plain handler writes to a socket.
        receiver, sender = socket.socketpair()
        with receiver, sender, os_compat.on_stop_request(lambda: sender.send(b"!")):
            await anyio.wait_readable(receiver)
            while receiver.recv(1) and on_interrupt():
                self._flush()
                await anyio.wait_readable(receiver)
        self.stop()

    async def _accept_clients(self, listener: socket.socket, acceptor: Acceptor) -> None:
        while True:
            await anyio.wait_readable(listener)
            try:
                if connection := accept(listener):
                    self._connection_tasks.start_soon(self._serve_connection, connection, acceptor)
            except OSError as error:  # no file descriptor is free until a client leaves
                _log.warning("cannot accept a client: %s", error)
                await anyio.sleep(1)

    async def _serve_connection(self, connection: Connection, acceptor: Acceptor) -> None:
        connection.on_change = lambda: self._changed.setdefault(connection)
        with connection.socket:
            with anyio.CancelScope() as self._readers[connection]:
                try:
                    if not self._stopping:
                        await self._run_handler(connection, acceptor(connection))
                except Exception:
                    _report_error("connection")
            del self._readers[connection]
            self._flush()
            await self._close_gracefully(connection)

    async def _run_handler(self, connection: Connection, handler: ConnectionHandler) -> None:
        try:
            await self._read(connection, handler)
        finally:
            connection.end("ran into an error of the server")
            handler.on_close()

    async def _read(self, connection: Connection, handler: ConnectionHandler) -> None:
        reply_bytes = 0  # the unsent bytes that are replies to this client's own lines
        while not connection.ended:
            self._flush()
            await anyio.wait_readable(connection.socket)
            yield_at = perf_counter() + _TIME_SLICE_SECONDS
            for line in connection.receive():
                if perf_counter() > yield_at:
                    self._flush()
                    await anyio.lowlevel.checkpoint()
                    yield_at = perf_counter() + _TIME_SLICE_SECONDS
                if connection.ended:
                    return
                before = len(connection.unsent)
                handler.on_line(line)
                was_busy = (reply_bytes := min(reply_bytes, before)) > _BUSY_BYTES
                reply_bytes += len(connection.unsent) - before
                if reply_bytes > _BUSY_BYTES and not was_busy:
                    self._flush()
                    await _catch_up(connection)

    def _flush(self) -> None:
        """Send what is queued. Doing this once, after a line is handled, needs fewer packets."""
        changed, self._changed = self._changed, {}
        for connection in changed:
            connection.flush()
            if connection.ended:
                if reader := self._readers.get(connection):
                    reader.cancel()
            elif connection.unsent and connection not in self._writing:
                self._writing.add(connection)
                self._connection_tasks.start_soon(self._write, connection)

    async def _write(self, connection: Connection) -> None:
        with contextlib.suppress(anyio.ClosedResourceError):
            while connection.unsent and not connection.ended:
                with anyio.move_on_after(_UNREAD_SECONDS) as waiting:
                    await anyio.wait_writable(connection.socket)
                if waiting.cancelled_caught:
                    connection.end("does not read what it is sent")
                    self._flush()
                connection.flush()
        self._writing.discard(connection)

    async def _close_gracefully(self, connection: Connection) -> None:
        """Read all input before closing. Unread input causes a reset and loses our last lines."""
        sock = connection.socket
        anyio.notify_closing(sock)
        with anyio.move_on_after(_CLOSE_SECONDS), contextlib.suppress(OSError):
            while connection.unsent:
                await anyio.sleep(0.02)
                connection.flush()
            sock.shutdown(socket.SHUT_WR)
            while True:
                await anyio.wait_readable(sock)
                if not sock.recv(limits.LINE_BYTES):
                    break


async def _catch_up(connection: Connection) -> None:
    """Wait while the client reads its replies.

    If it stops reading, the server goes on handling its lines, until the limit on unsent bytes ends
    the connection.
    """
    while (unsent := len(connection.unsent)) > _BUSY_BYTES:
        with anyio.move_on_after(_CATCH_UP_SECONDS) as waiting:
            while len(connection.unsent) >= unsent:
                await anyio.sleep(0.005)
        if waiting.cancelled_caught:
            return


class ServerTask:
    """A task that runs in a server, such as a match or a time limit."""

    def __init__(self, task: Task[None], flush: Callable[[], None]) -> None:
        self._task = task
        self._flush = flush
        self._deadline: float | None = math.inf  # None once the task has ended
        self._sleeps_until = math.inf
        self._sleep = anyio.CancelScope()
        self._running = False

    def wake(self) -> None:
        """Resume the task now. If the task itself calls this, it is resumed soon after it waits."""
        if self._deadline is None:
            return
        if self._running:
            self._woken_meanwhile = True
            return
        self._running, self._woken_meanwhile, self._deadline = True, False, math.inf
        try:
            wait = next(self._task, None)
        except Exception:
            wait = None
            _report_error("match")
        self._running = False
        self._deadline = None if wait is None else 0.0 if self._woken_meanwhile else wait.deadline
        # A later deadline needs no new sleep, because `run_timer` checks it when it wakes up.
        if self._deadline is None or self._deadline < self._sleeps_until:
            self._sleep.cancel()

    def cancel(self) -> None:
        """Close the task, which runs its `finally` blocks. The task must not call this itself."""
        self._deadline = None
        self._task.close()
        self._sleep.cancel()

    async def run_timer(self) -> None:
        try:
            while self._deadline is not None:
                self._sleeps_until = self._deadline
                with anyio.CancelScope() as self._sleep:
                    await anyio.sleep(max(0.0, self._sleeps_until - perf_counter()))
                if self._deadline is not None and perf_counter() >= self._deadline:
                    self.wake()
                    self._flush()
        finally:
            self._task.close()


def _report_error(ended: str) -> None:
    """Log a bug in the arena. It ends one match or connection, and the server keeps running."""
    _log.exception("an error of the arena ended a %s", ended)
