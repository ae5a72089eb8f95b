"""Rules as values. Nothing here knows of sockets, processes, clocks or files."""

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
T = TypeVar("T")


class Standing(NamedTuple):
    rank: int
    score: int
    stats: dict[str, int]  # further columns of the result table


class State(ABC, Generic[Request, Answer]):
    """One match in progress. Requests, answers, events and frames are values for msgspec."""

    @property
    @abstractmethod
    def round(self) -> int:
        """The round that is being decided, or the last one played. Round 0 is set-up."""

    @abstractmethod
    def requests(self) -> dict[int, Request]:
        """The seats that must decide now, each with all that it may see. Empty at the end."""

    @abstractmethod
    def play(self, answers: Mapping[int, Answer | None]) -> Sequence[object]:
        """Advance to the next decision and return the events. None stands for no answer."""

    def withdraw(self, seat: int) -> None:
        """The seat will never answer again. Told just before the `play` in which that counts."""

    def call_time(self) -> None:
        """The next `play` is the last. Only a game that the clock can end is told this."""
        raise NotImplementedError

    def news(self) -> object:
        """What everyone may know of the start, or of the last `play`, for those who listen."""
        return None

    def clone(self) -> Self:
        """A game in which bots search will want a quicker one."""
        return copy.deepcopy(self)

    @abstractmethod
    def frame(self) -> object:
        """What it takes, beside the map, to draw this moment without the rules."""

    @abstractmethod
    def standings(self) -> list[Standing]:
        """By seat."""


class Game(ABC, Generic[S]):
    name: ClassVar[str]
    summary: ClassVar[str]
    score_name: ClassVar[str]
    seats: ClassVar[range]
    request_type: ClassVar[Any]  # needed only by a game that has no `Driver` of its own
    answer_type: ClassVar[Any]
    settings_type: type[S]

    def tidy_map(self, text: str, warn: Callable[[str], None]) -> str:
        """The one spelling of a map that `start` takes. A bad map raises `InputError`."""
        if text.strip():
            raise InputError(f"{self.name} is played without a map. Leave it out.")
        return ""

    def make_map(self, settings: S, seats: int, dice: Dice) -> str:
        """The map of a match that was given none."""
        return ""

    @abstractmethod
    def start(self, settings: S, map_text: str, seats: int, dice: Dice) -> State[Any, Any]:
        """Raises `InputError` if the seats do not fit the map."""


def shallow_copy(original: T) -> T:
    """The start of a quick `clone`, for which `copy.copy` is too slow."""
    twin = object.__new__(type(original))
    # With a copied `__dict__`, every later read of an attribute would take twice as long.
    for name, value in vars(original).items():
        setattr(twin, name, value)
    return twin


def ranks(scores: Sequence[int]) -> list[int]:
    """The highest score is first, and equal scores share a rank."""
    return [1 + sum(other > score for other in scores) for score in scores]
