"""One seat. It turns a request into an answer or a fault, and knows no other seat."""

from abc import ABC, abstractmethod
from time import perf_counter
from typing import Any

import msgspec

from arena.core import limits
from arena.core.errors import BotError, Fault
from arena.core.text import last_lines, one_line
from arena.core.transport import Transport
from arena.core.waiting import Talk


class Reply(msgspec.Struct, omit_defaults=True):
    """How one seat met one request. Times are in microseconds."""

    seat: int
    answer: Any = None
    wall: int = 0
    cpu: int = 0
    faults: tuple[Fault, ...] = ()
    output: str = ""
    out: bool = False  # these faults ended the bot's match


class Player(ABC):
    """A subclass speaks one bot protocol, in `ask`. This class keeps the books."""

    def __init__(self, name: str, transport: Transport) -> None:
        self.name = one_line(name, limits.NAME_CHARS)
        self.transport = transport
        self._faults: list[Fault] = []
        self._out = False

    @abstractmethod
    def ask(self, request: Any, seconds: float) -> Talk[Any]:
        """The bot's answer. Raise `BotError` for none; `blame` it for a fault beside one."""

    def blame(self, fault: Fault) -> None:
        cause = one_line(fault.cause, limits.CAUSE_CHARS)
        detail = last_lines(fault.detail, limits.TRACEBACK_CHARS)
        self._faults.append(Fault(fault.kind, cause, detail))

    def rename(self, name: str) -> None:
        self.name = one_line(name, limits.NAME_CHARS) or self.name

    def start(self, seconds: float) -> Talk[None]:
        """A fault in starting is final, and is reported with the first reply."""
        try:
            yield from self.transport.open(seconds)
        except BotError as error:
            self.blame(error.fault)
            self._retire()

    def decide(self, seat: int, request: Any, seconds: float) -> Talk[Reply]:
        transport = self.transport
        reply = Reply(seat)
        if not self._out:
            started, cpu_before = perf_counter(), transport.cpu_seconds
            try:
                reply.answer = yield from self.ask(request, seconds)
            except BotError as error:
                self.blame(error.fault)
                if error.final:
                    self._retire()
            reply.wall = int(1e6 * (perf_counter() - started))
            reply.cpu = int(1e6 * (transport.cpu_seconds - cpu_before))
        reply.output = transport.output.take()
        if self._faults:
            reply.faults, reply.out = tuple(self._faults), self._out
            self._faults.clear()
        return reply

    def _retire(self) -> None:
        self._out = True
        self.transport.close()
