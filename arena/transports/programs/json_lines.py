"""The programs of a game that has no protocol of its own: a line of JSON in, a line out."""

import re
from collections.abc import Iterable, Iterator
from time import perf_counter
from typing import Any

import msgspec

from arena.core import limits
from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.files.text_reader import decode
from arena.core.player import Player
from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.core.tasks import Task
from arena.core.transport import Transport
from arena.transports.process.child import Process
from arena.transports.process.timeouts import Hangs, grace_deadline, late
from arena.transports.programs.command_line import Spawn, build
from arena.transports.workspace.match_dir import SeatDir

# Looser than JSON, so that a misspelt answer is refused and not waited for.
_ANSWER = re.compile(rb"""\{\s*["']?answer\b""")
_HINT = 'Each request needs one line such as {"answer": ...}, ended and flushed.'


class JsonLines(Transport):
    """Runs the program once. Lines other than answers are its output, so none shifts the rest."""

    def __init__(self, program: Program, spawn: Spawn) -> None:
        super().__init__()
        self._program = program
        self._spawn = spawn
        self._process: Process | None = None
        self._room = 0  # for what the program may still write before this answer

    def open(self, seconds: float) -> Task[None]:
        yield from build(self._program, self._spawn, self.output, seconds)
        self._process = self._spawn(self._program.run, self.output)

    def call(self, line: bytes, seconds: float) -> Task[bytes]:
        process = self._process
        assert process
        self.output.add(process.inbox)  # whatever followed the last answer is not this one
        process.inbox, self._room = b"", limits.MESSAGE_BYTES
        process.send(line)
        answer = yield from self._read_answer(process, perf_counter() + seconds)
        if answer is not None:
            return answer
        if (yield from self._read_answer(process, grace_deadline(seconds))) is None:
            raise Hangs().add(seconds, _HINT, stopped=False)
        raise late(seconds)

    def close(self) -> None:
        if self._process:
            self._process.stop()
            self.cpu_seconds = max(self.cpu_seconds, self._process.cpu_seconds)

    def _read_answer(self, process: Process, deadline: float) -> Task[bytes | None]:
        while (line := (yield from process.read_line(deadline, self._room))) is not None:
            if found := _ANSWER.search(line):
                self.output.add(line[: found.start()].removeprefix(b"\xef\xbb\xbf"))
                self.cpu_seconds = process.cpu_so_far()
                return line[found.start() :]
            self.output.add(line + b"\n")
            self._room -= len(line) + 1
        return None


class JsonPlayer(Player):
    transport: JsonLines

    def __init__(self, program: Program, seat_dir: SeatDir, answer_type: Any) -> None:
        super().__init__(program.name, JsonLines(program, seat_dir.spawn))
        self._envelope = msgspec.defstruct("Answer", [("answer", answer_type | None)])

    def ask(self, request: Any, seconds: float) -> Task[Any]:
        text = decode((yield from self.transport.call(_line(request), seconds)))
        try:
            envelope: Any = msgspec.json.decode(text, type=self._envelope)
        except (ValueError, RecursionError) as error:
            detail = f"It answered:\n{text[:500]}"
            raise BotError("invalid", f"its answer does not fit: {error}", detail) from None
        return envelope.answer


def transcribe(_: ProgramSeat, moments: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    return ((STREAM, _line(one.request)) for one in moments if one.request is not None)


def _line(request: object) -> bytes:
    return msgspec.json.encode(request) + b"\n"
