"""The seat of a Python bot, in any game and on either transport."""

from abc import abstractmethod
from typing import Any

from arena.core.errors import BotError
from arena.core.player import Player
from arena.core.tasks import Task
from arena.core.transport import Transport
from arena.transports.python.messages import Response


class PythonTransport(Transport):
    entries: list[str] | None = None
    """The class names of the module's `players`, once it has loaded."""
    name = ""

    @abstractmethod
    def call(self, request: Any, seconds: float) -> Task[Response[Any]]: ...

    def _accept(self, loaded: Response[list[str]]) -> None:
        for fault in loaded.faults:
            raise BotError("crash", fault.cause, fault.detail)
        self.entries, self.name = loaded.answer, loaded.name


class PythonPlayer(Player):
    transport: PythonTransport

    def open(self, seconds: float) -> Task[None]:
        yield from self.transport.open(seconds)
        self.rename(self.transport.name)

    def ask(self, request: Any, seconds: float) -> Task[Any]:
        response = yield from self.transport.call(request, seconds)
        if response.name:
            self.rename(response.name)
        for fault in response.faults:
            if fault.kind == "crash":
                raise BotError("crash", fault.cause, fault.detail)
            self.add_fault(fault)
        return response.answer
