"""A game's way of calling a Python bot. It runs in the bot's process, so it imports little."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from arena.core.errors import Fault


class Driver(ABC):
    request_type: ClassVar[Any]
    modules: ClassVar[Mapping[str, str]] = {}
    """Names that only bots can import, and the modules that stand behind them."""
    package: ClassVar[str | None] = None
    """A prefix under which bots can import those, and their own sibling modules, as well."""
    decisions: ClassVar[tuple[str, ...]] = ()
    """The methods of a bot in which `arena debug` stops."""

    def __init__(self, bot: Any, module_name: str) -> None:
        self.bot = bot
        self.module_name = module_name
        self.name = ""  # set it to name the seat
        self.faults: list[Fault] = []  # add those that still leave an answer

    @abstractmethod
    def answer(self, request: Any) -> Any:
        """An exception from here is booked as the bot's error."""
