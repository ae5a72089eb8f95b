"""The arena's side of one seat. It turns a request into an answer or a fault."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from time import perf_counter
from typing import Any, Protocol, runtime_checkable

import msgspec

from arena.core import limits
from arena.core.errors import BotError, Fault
from arena.core.tasks import Task
from arena.core.text import last_lines, one_line
from arena.core.transport import Transport


class Reply(msgspec.Struct, omit_defaults=True):
    """What one seat did with one request. Times are in microseconds."""

    seat: int
    answer: Any = None
    wall: int = 0
    cpu: int = 0
    faults: tuple[Fault, ...] = ()
    output: str = ""
    out: bool = False  # the bot dropped out because of these faults


@runtime_checkable
class Listener(Protocol):
    """Is told what happens in a match. A TCP player, a spectator or a text replay can be one."""

    def introduce(self, names: Sequence[str]) -> None:
        """Gives the names of the seats. It is called once, before the first `tell`."""

    def tell(self, news: Any) -> Task[None]:
        """Passes on `State.news`. The match continues when every listener has finished."""


class Player(ABC):
    """A subclass implements one protocol in `ask`. This class records times, output and faults.

    A subclass that is a `Listener` is told the news, too.
    """

    def __init__(self, name: str, transport: Transport) -> None:
        self.name = one_line(name, limits.NAME_CHARS)
        self.transport = transport
        self._faults: list[Fault] = []
        self._may_rename = True
        self.is_out = False

    @abstractmethod
    def ask(self, request: Any, seconds: float) -> Task[Any]:
        """Returns the answer, or raises `BotError`. Use `add_fault` if there is also an answer."""

    def add_fault(self, fault: Fault) -> None:
        cause = one_line(fault.cause, limits.CAUSE_CHARS)
        detail = last_lines(fault.detail, limits.TRACEBACK_CHARS)
        self._faults.append(Fault(fault.kind, cause, detail))

    def rename(self, name: str) -> None:
        if self._may_rename:
            self.name = one_line(name, limits.NAME_CHARS) or self.name

    def lock_name(self, name: str) -> None:
        """Sets the seat's name, and ignores any name that the bot gives later."""
        self.name, self._may_rename = name, False

    def drop(self, fault: Fault) -> None:
        """Takes the bot out of the match. It is safe at any moment; the next reply reports it."""
        if not self.is_out:
            self.is_out = True
            self.add_fault(fault)
            self.transport.close()

    @property
    def has_faults_to_report(self) -> bool:
        return bool(self._faults)

    def start(self, seconds: float) -> Task[None]:
        try:
            yield from self.open(seconds)
        except BotError as error:
            self.drop(error.fault)

    def open(self, seconds: float) -> Task[None]:
        """Prepares for the first request. After a `BotError` from here, the bot drops out."""
        return self.transport.open(seconds)

    def decide(self, seat: int, request: Any, seconds: float) -> Task[Reply]:
        if self.is_out:
            return self.report(Reply(seat))
        transport = self.transport
        reply = Reply(seat)
        started, cpu_before = perf_counter(), transport.cpu_seconds
        try:
            reply.answer = yield from self.ask(request, seconds)
        except BotError as error:
            (self.drop if error.final else self.add_fault)(error.fault)
        reply.wall = int(1e6 * (perf_counter() - started))
        reply.cpu = int(1e6 * (transport.cpu_seconds - cpu_before))
        return self.report(reply)

    def report(self, reply: Reply) -> Reply:
        """Add what the bot has printed and done wrong since its last reply."""
        reply.output += self.transport.output.take()
        if self._faults:
            reply.faults, reply.out = (*reply.faults, *self._faults), self.is_out
            self._faults.clear()
        return reply
