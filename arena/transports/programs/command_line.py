"""Programs that are told a command and a record, and answer with a record."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from time import perf_counter

from arena.core import limits
from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.tasks import Task
from arena.core.transport import Output, Transport
from arena.transports.process.child import Process
from arena.transports.process.timeouts import Hangs, grace_deadline, late

Spawn = Callable[[Sequence[str], Output], Process]

_END = b"..."  # YAML's own marker for the end of a document


class CommandTransport(Transport):
    def __init__(self, program: Program, spawn: Spawn) -> None:
        super().__init__()
        self._program = program
        self._spawn = spawn
        self._process: Process | None = None

    @abstractmethod
    def call(self, command: str, record: bytes, seconds: float) -> Task[bytes]: ...

    def open(self, seconds: float) -> Task[None]:
        return build(self._program, self._spawn, self.output, seconds)

    def close(self) -> None:
        if self._process:
            self._process.stop()


class ProcessPerCall(CommandTransport):
    """Runs `BOT COMMAND` for each call."""

    def __init__(self, program: Program, spawn: Spawn) -> None:
        super().__init__(program, spawn)
        self._hangs = Hangs()

    def call(self, command: str, record: bytes, seconds: float) -> Task[bytes]:
        self._process = process = self._spawn((*self._program.run, command), self.output)
        try:
            process.send(record, last=True)
            answer = yield from process.read_to_exit(perf_counter() + seconds)
            if answer is None:
                # Killing it now could leave its state file half written.
                if (yield from process.read_to_exit(grace_deadline(seconds))) is None:
                    raise self._hangs.add(seconds)
                raise late(seconds)
        finally:
            process.stop()
            self.cpu_seconds += process.cpu_seconds
        if process.child.returncode:
            cause = f"`{command}` {process.ending}"
            raise BotError("error", cause, process.stderr_tail.decode(errors="replace"))
        return answer


class KeptAlive(CommandTransport):
    """Runs `BOT serve` once. A record names its command, and both sides end theirs with `...`."""

    def open(self, seconds: float) -> Task[None]:
        yield from super().open(seconds)
        self._process = self._spawn((*self._program.run, "serve"), self.output)

    def call(self, command: str, record: bytes, seconds: float) -> Task[bytes]:
        assert self._process
        self._process.inbox = b""  # whatever followed the last answer is not this one
        self._process.send(framed(command, record))
        answer = bytearray()
        if not (yield from self._read_record(answer, perf_counter() + seconds)):
            if not (yield from self._read_record(answer, grace_deadline(seconds))):
                hint = "Each answer must end with the line '...', and be flushed."
                raise Hangs().add(seconds, hint, stopped=False)
            raise late(seconds)
        return bytes(answer)

    def close(self) -> None:
        super().close()
        if self._process:
            self.cpu_seconds = max(self.cpu_seconds, self._process.cpu_seconds)

    def _read_record(self, record: bytearray, deadline: float) -> Task[bool]:
        assert self._process
        while True:
            line = yield from self._process.read_line(deadline, limits.MESSAGE_BYTES - len(record))
            if line is None:
                return False
            if line.strip() == _END:
                self.cpu_seconds = self._process.cpu_so_far()
                return True
            record += line + b"\n"


def framed(command: str, record: bytes) -> bytes:
    """One call, as a program that is kept alive reads it."""
    return b"command: %b\n%b%b\n" % (command.encode(), record, _END)


def command_transport(program: Program, spawn: Spawn) -> CommandTransport:
    return (KeptAlive if program.keep_alive else ProcessPerCall)(program, spawn)


def build(program: Program, spawn: Spawn, output: Output, seconds: float) -> Task[None]:
    if not program.build:
        return
    process = spawn(program.build, output)
    try:
        process.hang_up()
        ended = yield from process.read_to_exit(perf_counter() + seconds, as_output=True)
    finally:
        process.stop()
    messages = process.stderr_tail.decode(errors="replace")
    if ended is None:
        cause = f"its build took over {seconds:g} s (the setting start_timeout)"
        raise BotError("timeout", cause, messages)
    if process.child.returncode:
        raise BotError("crash", f"its build {process.ending}", messages)
