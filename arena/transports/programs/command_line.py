"""Programs that are given a command and a YAML record, and answer with a record."""

from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.tasks import Task
from arena.core.transport import Transport
from arena.transports.process.child import Process
from arena.transports.process.timeouts import HangCounter, read_in_time
from arena.transports.programs.build import Spawner, build
from arena.transports.programs.long_lived import LongLivedProgram

_END = b"..."  # YAML's own marker for the end of a document


class ProcessPerCall(Transport):
    """Runs `BOT COMMAND` for each call."""

    def __init__(self, program: Program, spawner: Spawner) -> None:
        super().__init__()
        self._program = program
        self._spawner = spawner
        self._process: Process | None = None
        self._hangs = HangCounter()

    def open(self, seconds: float) -> Task[None]:
        return build(self._program, self._spawner, self.output, seconds)

    def call(self, command: str, record: bytes, seconds: float) -> Task[bytes]:
        self._process = process = self._spawner.spawn((*self._program.run, command), self.output)
        try:
            process.send(record, last=True)
            # A late program may finish too. A kill could leave its state file half written.
            answer = yield from read_in_time(process, process.read_to_exit, seconds)
        finally:
            process.stop()
            self.cpu_seconds += process.cpu_seconds
        if answer is None:
            raise self._hangs.add(seconds)
        if process.child.returncode:
            cause = f"`{command}` {process.ending}"
            raise BotError("error", cause, process.stderr_tail.decode(errors="replace"))
        return answer

    def close(self) -> None:
        if self._process:
            self._process.stop()


class KeptAlive(LongLivedProgram):
    """Runs `BOT serve` once. A record names its command, and each record ends with `...`."""

    arguments = ("serve",)
    hint = "Each answer must end with the line '...', and be flushed."

    def call(self, command: str, record: bytes, seconds: float) -> Task[bytes]:
        self._lines: list[bytes] = []
        return self.exchange(framed(command, record), seconds)

    def _take_line(self, line: bytes) -> bytes | None:
        if line.strip() == _END:
            return b"".join(self._lines)
        self._lines.append(line + b"\n")
        return None


CommandTransport = ProcessPerCall | KeptAlive


def command_transport(program: Program, spawner: Spawner) -> CommandTransport:
    return (KeptAlive if program.keep_alive else ProcessPerCall)(program, spawner)


def framed(command: str, record: bytes) -> bytes:
    """One call, in the form in which a program with `keep_alive` reads it."""
    return b"command: %b\n%b%b\n" % (command.encode(), record, _END)
