"""A game's way of calling a Python bot. It runs in the bot's process, so it imports little."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Set
from typing import Any, ClassVar, TypeGuard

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


def is_list(given: object) -> TypeGuard[Iterable[Any]]:
    """Whether a bot's answer has entries in an order, as a tuple, array or generator has too."""
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Set | Mapping)


def from_numpy(value: Any) -> Any:
    """An `enc_hook` for msgspec, since bots answer with numpy's arrays and scalars."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"{type(value).__name__} has no form in JSON")
    return value.tolist()
