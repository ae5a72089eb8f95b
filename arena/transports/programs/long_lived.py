"""A program that is started once for a match, and answers on its standard output."""

from abc import abstractmethod
from typing import ClassVar

from arena.core import limits
from arena.core.bots.kinds import Program
from arena.core.tasks import Task
from arena.core.transport import Transport
from arena.transports.process.child import Process
from arena.transports.process.timeouts import HangCounter, read_in_time
from arena.transports.programs.build import Spawner, build


class LongLivedProgram(Transport):
    """A subclass says only where an answer ends, in `_take_line`."""

    arguments: ClassVar[tuple[str, ...]] = ()  # added to the program's command
    hint: ClassVar[str]  # for the author of a program that never finishes its answer

    def __init__(self, program: Program, spawner: Spawner) -> None:
        super().__init__()
        self._program = program
        self._spawner = spawner
        self._process: Process | None = None
        self._bytes_left = 0  # that the program may still write for this answer

    @abstractmethod
    def _take_line(self, line: bytes) -> bytes | None:
        """The answer, if this line completes it."""

    def open(self, seconds: float) -> Task[None]:
        yield from build(self._program, self._spawner, self.output, seconds)
        self._process = self._spawner.spawn((*self._program.run, *self.arguments), self.output)

    def exchange(self, request: bytes, seconds: float) -> Task[bytes]:
        assert self._process
        if self._process.inbox.strip():  # what followed the last answer is not part of this one
            self.output.add(self._process.inbox)
        self._process.inbox, self._bytes_left = b"", limits.MESSAGE_BYTES
        self._process.send(request)
        if (answer := (yield from read_in_time(self._process, self._read_answer, seconds))) is None:
            raise HangCounter().add(seconds, self.hint, can_go_on=False)
        return answer

    def close(self) -> None:
        if self._process:
            self._process.stop()
            self.cpu_seconds = max(self.cpu_seconds, self._process.cpu_seconds)

    def _read_answer(self, deadline: float) -> Task[bytes | None]:
        process = self._process
        assert process
        while (line := (yield from process.read_line(deadline, self._bytes_left))) is not None:
            if (answer := self._take_line(line)) is not None:
                self.cpu_seconds = process.cpu_so_far()
                return answer
            self._bytes_left -= len(line) + 1
        return None
