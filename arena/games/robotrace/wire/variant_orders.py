"""Reads the extra orders that a variant adds, from a bot in any language."""

import functools
import reprlib
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any

import msgspec

from arena.core.errors import Fault
from arena.games.robotrace.course.game_utils import Direction
from arena.games.robotrace.model.messages import MAX_MOVES, Orders
from arena.games.robotrace.wire.order_checks import read_move


@functools.cache
def extra_orders(orders_type: type[Orders]) -> dict[str, Any]:
    """Return the names and types of the fields that a subclass adds."""
    added = msgspec.structs.fields(orders_type)[len(Orders.__struct_fields__) :]
    return {field.name: field.type for field in added}


def read_extra(
    name: str, given: object, field_type: Any, add_fault: Callable[[Fault], None]
) -> dict[str, Any]:
    """Return `{name: value}`. If the value is invalid, add a fault and return an empty dict."""
    if given is None:
        return {}
    try:
        # The conversion is not strict, because a program's numbers arrive as text.
        return {name: msgspec.convert(_to_builtins(given), field_type, strict=False)}
    except msgspec.ValidationError as error:
        add_fault(Fault("invalid", f"{name} cannot be {reprlib.repr(given)}: {error}"))
        return {}


def _to_builtins(value: Any) -> Any:
    if isinstance(value, Direction):
        return value.name
    if isinstance(value, str):
        return read_move(value) or value
    if hasattr(value, "tolist"):  # a numpy array or number
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        items = list(islice(value, MAX_MOVES + 1))
        if len(items) > MAX_MOVES:
            raise msgspec.ValidationError(f"it has more than {MAX_MOVES:,} entries")
        return [_to_builtins(item) for item in items]
    return value
