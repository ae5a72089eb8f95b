"""The programs of a game that has no protocol of its own: a line of JSON in, a line out."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import msgspec

from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.files.text_reader import decode
from arena.core.player import Player
from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.core.tasks import Task
from arena.transports.programs.long_lived import LongLivedProgram
from arena.transports.workspace.seat_dir import SeatDir

# Looser than JSON, so that a misspelt answer is refused and not waited for.
_ANSWER = re.compile(rb"""\{\s*["']?answer\b""")


class JsonLines(LongLivedProgram):
    """A line that is not an answer counts as the bot's output."""

    hint = 'Each request needs one line such as {"answer": ...}, ended and flushed.'

    def _take_line(self, line: bytes) -> bytes | None:
        if found := _ANSWER.search(line):
            self.output.add(line[: found.start()].removeprefix(b"\xef\xbb\xbf"))
            return line[found.start() :]
        self.output.add(line + b"\n")
        return None


class JsonPlayer(Player):
    transport: JsonLines

    def __init__(self, program: Program, seat_dir: SeatDir, answer_type: Any) -> None:
        super().__init__(program.name, JsonLines(program, seat_dir))
        self._envelope = msgspec.defstruct("Answer", [("answer", answer_type | None)])

    def ask(self, request: Any, seconds: float) -> Task[Any]:
        text = decode((yield from self.transport.exchange(_line(request), seconds)))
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
