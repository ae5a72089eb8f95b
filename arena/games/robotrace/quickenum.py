"""Makes `Enum.member` as cheap on Python 3.11 as it is from 3.12 on."""

from enum import Enum, EnumType
from typing import Any


def quicken(kind: type[Enum]) -> None:
    """Look the members up in a dictionary, and all else as before.

    The `__getattr__` that `EnumType` has in 3.11 sends every lookup on the class, even one that
    succeeds, down a slow path. A metaclass cannot shed it, but it can make that path short.
    """
    if not hasattr(EnumType, "__getattr__"):
        return

    class Attributes(dict[str, Any]):
        def __missing__(self, name: str) -> Any:
            return type.__getattribute__(kind, name)

    lookup = Attributes(kind.__members__).__getitem__
    quick = type("EnumType", (EnumType,), {"__getattribute__": lookup})
    kind.__class__ = quick  # type: ignore[method-assign]
