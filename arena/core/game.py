"""The interface for a game's rules. Rules use no sockets, processes, clocks or files."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.core.settings import Settings

S = TypeVar("S", bound=Settings)
Request = TypeVar("Request")
Answer = TypeVar("Answer")


class Standing(NamedTuple):
    rank: int
    score: int
    stats: dict[str, int]  # further columns of the result table


class State(ABC, Generic[Request, Answer]):
    """One match in progress. msgspec encodes its requests, answers, events and frames."""

    @property
    @abstractmethod
    def round(self) -> int:
        """The round that is being decided, or the last one played. Round 0 is set-up."""

    @abstractmethod
    def requests(self) -> dict[int, Request]:
        """Maps each seat that must decide now to all that it may see. It is empty at the end."""

    @abstractmethod
    def play(self, answers: Mapping[int, Answer | None]) -> Sequence[object]:
        """Advance to the next decision and return the events. None stands for no answer."""

    def withdraw(self, seat: int) -> None:
        """Called when a seat has dropped out, just before the first `play` without it."""

    def call_time(self) -> None:
        """Makes the next `play` the last. It is called only if the settings have a time limit."""
        raise NotImplementedError

    def news(self) -> object:
        """What every `Listener` is told about the start of the match, or about the last `play`."""
        return None

    def clone(self) -> Self:
        """Override this with a faster copy if bots use the rules to search ahead."""
        return copy.deepcopy(self)

    @abstractmethod
    def frame(self) -> object:
        """The data that is needed, with the map, to draw this moment without the rules."""

    @abstractmethod
    def standings(self) -> list[Standing]:
        """Returns one standing for each seat, in the order of the seats."""


class Game(ABC, Generic[S]):
    name: ClassVar[str]
    summary: ClassVar[str]
    score_name: ClassVar[str]
    seats: ClassVar[range]
    request_type: ClassVar[Any]  # needed only by a game that has no `Driver` of its own
    answer_type: ClassVar[Any]
    settings_type: type[S]
    # Tournaments read these two from the game's class and from each of its base classes.
    # Raise the version when the same bots, settings and seed can give another result.
    rules_version: ClassVar[int] = 1
    # Each setting that was added later, with the value at which the game plays as it did before.
    # A field that is added to `Settings` itself belongs in this class's own mapping.
    added_settings: ClassVar[Mapping[str, object]] = {}

    def tidy_map(self, text: str, warn: Callable[[str], None]) -> str:
        """Returns the map in the form that `start` takes. A bad map raises `InputError`."""
        if text.strip():
            raise InputError(f"{self.name} is played without a map. Leave it out.")
        return ""

    def make_map(self, settings: S, seats: int, dice: Dice) -> str:
        """Makes a map for a match in which the user chose none."""
        return ""

    @abstractmethod
    def start(self, settings: S, map_text: str, seats: int, dice: Dice) -> State[Any, Any]:
        """Raises `InputError` if the seats do not fit the map."""


def ranks(scores: Sequence[int]) -> list[int]:
    """The highest score is first, and equal scores share a rank."""
    return [1 + sum(other > score for other in scores) for score in scores]
