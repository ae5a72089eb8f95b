"""Lets teams take turns, so that a team with many requests does not delay the others."""

import itertools
from collections.abc import Iterable
from typing import Protocol, TypeVar


class _Request(Protocol):
    @property
    def team_id(self) -> int: ...


R = TypeVar("R", bound=_Request)


class Turns:
    def __init__(self) -> None:
        self._numbers = itertools.count(1)
        self._last: dict[int, int] = {}

    def take(self, oldest_first: Iterable[R]) -> R | None:
        """The oldest request of the team whose last turn is longest ago."""
        chosen = min(oldest_first, key=lambda one: self._last.get(one.team_id, 0), default=None)
        if chosen is not None:
            self._last[chosen.team_id] = next(self._numbers)
        return chosen
