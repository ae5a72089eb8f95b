"""Checks the lists of moves and mines that a bot in any language returns."""

import operator
import reprlib
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, TypeVar

from arena.core import limits
from arena.core.errors import Fault
from arena.core.text import one_line
from arena.games.robotrace.model.messages import MAX_COORDINATE
from arena.games.robotrace.model.terrain import STEPS

T = TypeVar("T")


def checked_list(
    given: object,
    read: Callable[[Any], T | None],
    what: str,
    entry: str,
    limit: int,
    add_fault: Callable[[Fault], None],
) -> tuple[T | None, ...]:
    """Convert each entry with `read`. An invalid entry becomes None, which the rules handle."""
    if type(given) is list and len(given) <= limit:
        items = given
    elif isinstance(given, Iterable) and not isinstance(given, str):
        items = list(islice(given, limit + 1))
    else:
        add_fault(_invalid(f"{what} must be a list, not {reprlib.repr(given)}"))
        return ()
    if len(items) > limit:
        add_fault(_invalid(f"{what} has more than {limit:,} entries"))
        return ()
    entries = tuple(map(read, items))
    if None in entries:
        add_fault(_invalid(f"{what} holds {reprlib.repr(items[entries.index(None)])}, not {entry}"))
    return entries


def read_move(word: object) -> Any:
    """Return a direction's name, or None. APBC's printed form, as in `UP LEFT`, also works."""
    name = word.lower().replace(" ", "_").replace("-", "_") if isinstance(word, str) else None
    return name if name in STEPS else None


def read_field(pair: Any, integer: Callable[[Any], int] = operator.index) -> tuple[int, int] | None:
    if isinstance(pair, str | set | frozenset | dict):
        return None
    try:
        x, y = (max(-MAX_COORDINATE, min(integer(number), MAX_COORDINATE)) for number in pair)
    except (TypeError, ValueError):
        return None
    return x, y


def _invalid(cause: str) -> Fault:
    return Fault("invalid", one_line(cause, limits.CAUSE_CHARS))
