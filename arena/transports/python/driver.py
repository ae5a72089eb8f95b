"""A game's way of calling a Python bot. It runs in the bot's process, so it imports little."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Set
from typing import Any, ClassVar, TypeGuard

from arena.core.errors import Fault


class Driver(ABC):
    request_type: ClassVar[Any]
    modules: ClassVar[Mapping[str, str]] = {}
    """Maps module names that only bots can import to the real modules.

    The package of the real modules may have a dict `UNCHANGED_COPIES` from some of these names to
    fingerprints. A bot's own file of such a name is used if it has none of those fingerprints.
    """
    package: ClassVar[str | None] = None
    """A package name under which bots can also import `modules` and the files beside them."""
    decisions: ClassVar[tuple[str, ...]] = ()
    """The methods of a bot in which `arena debug` stops."""

    def __init__(self, bot: Any, module_name: str) -> None:
        self.bot = bot
        self.module_name = module_name
        self.name = ""  # set it to name the seat
        self.faults: list[Fault] = []  # add a fault here if there is still an answer

    @abstractmethod
    def answer(self, request: Any) -> Any:
        """Calls the bot. An exception from here counts as an `error` fault of the bot."""


def is_list(given: object) -> TypeGuard[Iterable[Any]]:
    """Whether a bot's answer is an ordered collection, such as a list, array or generator."""
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Set | Mapping)


def from_numpy(value: Any) -> Any:
    """An `enc_hook` for msgspec, since bots answer with numpy's arrays and scalars."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"{type(value).__name__} cannot be written as JSON")
    return value.tolist()
