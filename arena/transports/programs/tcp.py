"""A program that the arena starts, and that then connects to a port of its own seat."""

import contextlib
import errno
import re
import socket
from collections.abc import Mapping
from functools import partial
from time import perf_counter
from typing import ClassVar

from arena.core.bots.kinds import Program
from arena.core.errors import BotError, InputError
from arena.core.tasks import Task, Wait, pause
from arena.core.transport import Output, Transport
from arena.transports.net.connection import LOOPBACK, Connection, accept, listen
from arena.transports.process.bot_clock import wait_for_bot
from arena.transports.process.child import Process
from arena.transports.programs.build import build
from arena.transports.workspace.seat_dir import SeatDir

_USUAL_PORT_SECONDS = 5.0
_EXIT_SECONDS = 0.3
_TAIL_LINES = 12
SANDBOX_PORT = 20000  # any will do, as each sandbox has a loopback to itself


def launch(
    program: Program, seat_dir: SeatDir, output: Output, values: Mapping[str, str]
) -> Process:
    """Each value replaces {key} in the command, and is in the environment as ARENA_KEY."""
    seat_dir.environment.update({f"ARENA_{key.upper()}": value for key, value in values.items()})
    command = [re.sub(r"\{(\w+)\}", lambda m: values.get(m[1], m[0]), word) for word in program.run]
    return seat_dir.spawn(command, output, int(values.get("port", 0)))


class TcpProgram(Transport):
    """Tells the program its `host` and `port`, and the game's further `values`.

    A command without {port} may have the game's usual port built in. Such programs use that port
    one after another, each until it has connected. In a sandbox each has its own.
    """

    _ports_in_use: ClassVar[set[int]] = set()

    def __init__(
        self, program: Program, seat_dir: SeatDir, usual_port: int | None, values: Mapping[str, str]
    ) -> None:
        super().__init__()
        self._program = program
        self._seat_dir = seat_dir
        self._usual_port = None if any("{port}" in word for word in program.run) else usual_port
        self._values = values
        self._process: Process | None = None
        self.connection: Connection | None = None

    def open(self, seconds: float) -> Task[None]:
        yield from build(self._program, self._seat_dir, self.output, seconds)
        if self._seat_dir.is_sandboxed:
            process = self._launch(self._usual_port or SANDBOX_PORT)
            assert process.listener
            with process.listener:
                yield from self._accept(process, [process.listener], seconds)
            return
        with contextlib.ExitStack() as stack:
            listeners = [stack.enter_context(listen(LOOPBACK, 0))]
            port = self._usual_port
            if port and (usual := (yield from self._listen_when_free(port))):
                listeners.append(stack.enter_context(usual))
                self._ports_in_use.add(port)
                stack.callback(self._ports_in_use.discard, port)
            process = self._launch(listeners[0].getsockname()[1])
            try:
                yield from self._accept(process, listeners, seconds)
            except BotError:
                if not port or len(listeners) > 1:
                    raise
                problem = f"{self._program.source} may need port {port}, which is in use"
                raise OSError(errno.EADDRINUSE, problem) from None

    @property
    def process(self) -> Process:
        assert self._process
        return self._process

    @property
    def stderr_tail(self) -> str:
        """Few, since such programs tend to print every line that they read."""
        lines = self._process.stderr_tail.splitlines()[-_TAIL_LINES:] if self._process else []
        return b"\n".join(lines).decode(errors="replace")

    def poll(self) -> list[bytes]:
        """Send what is queued, and take the lines that have come."""
        assert self.connection and self._process
        self.connection.flush()
        self._process.relay()
        return self.connection.receive()

    def receive(self, deadline: float) -> Task[list[bytes]]:
        """At least one line, or none at the deadline. A lost connection is the bot's crash."""
        connection, process = self.connection, self._process
        assert connection and process
        while not connection.ended:
            connection.flush()
            own = (connection.socket.fileno(),)
            wait = process.wait(deadline)
            yield Wait(wait.deadline, own + wait.readable, own if connection.unsent else ())
            expired = perf_counter() >= deadline
            if (lines := self.poll()) or expired:
                self.cpu_seconds = process.cpu_so_far()
                return lines
        yield from process.read_to_exit(perf_counter() + _EXIT_SECONDS, as_output=True)
        raise self.crash_error(connection.ended)

    def crash_error(self, reason: str) -> BotError:
        """`reason` says how the connection ended. If the program was killed, that says more."""
        if self.process.was_killed:
            reason = self.process.ending
        return BotError("crash", f"it {reason}", self.stderr_tail)

    def hang_up(self) -> None:
        """Close the connection. The program has until the end of the match to exit."""
        if self.connection and self.connection.socket.fileno() >= 0:
            self.connection.flush()
            self.connection.receive()  # closing with input unread would lose the last lines
            self.connection.end("was disconnected")
            self.connection.socket.close()

    def close(self) -> None:
        self.hang_up()
        if self._process:
            self._process.stop()

    def _launch(self, port: int) -> Process:
        values = {**self._values, "host": LOOPBACK, "port": str(port)}
        self._process = launch(self._program, self._seat_dir, self.output, values)
        return self._process

    def _listen_when_free(self, port: int) -> Task[socket.socket | None]:
        """Another arena on this machine may be using it for a moment, or a server for good."""
        deadline = perf_counter() + _USUAL_PORT_SECONDS
        while perf_counter() < deadline:
            if port in self._ports_in_use:
                deadline = perf_counter() + _USUAL_PORT_SECONDS
            else:
                with contextlib.suppress(InputError):
                    return listen(LOOPBACK, port)
            yield from pause(0.01)
        return None

    def _accept(
        self, process: Process, listeners: list[socket.socket], seconds: float
    ) -> Task[None]:
        read = partial(_next_connection, process, listeners)
        self.connection = yield from wait_for_bot(process, read, seconds)
        if not self.connection:
            cause = f"did not connect within {seconds:g} s (the setting start_timeout)"
            hint = "Tell it where with {host} and {port} in bot.yaml, or read ARENA_PORT."
            raise BotError("timeout", cause, hint)


def _next_connection(
    process: Process, listeners: list[socket.socket], deadline: float
) -> Task[Connection | None]:
    while True:
        expired, ended = perf_counter() >= deadline, process.relay()
        for listener in listeners:
            if connection := accept(listener):
                return connection
        if ended:
            raise process.crash_error(" before it connected")
        if expired:
            return None
        wait = process.wait(deadline)
        yield Wait(wait.deadline, (*wait.readable, *(one.fileno() for one in listeners)))
