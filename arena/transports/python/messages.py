"""What the arena and the host of a Python bot tell each other, beside a game's requests."""

from typing import Annotated, Generic, TypeVar

import msgspec

from arena.core.errors import Fault

Answer = TypeVar("Answer")


class Load(msgspec.Struct):
    """Answered with the names of the entries of `players`: none for a helper module."""

    driver: str
    path: bytes  # since a file name need not be valid Unicode
    pick: str | None
    seed: int


class Response(msgspec.Struct, Generic[Answer], array_like=True):
    answer: Answer | None = None
    faults: Annotated[tuple[Fault, ...], msgspec.Meta(max_length=8)] = ()
    name: str = ""  # if the bot has just said what it is called
    cpu_seconds: Annotated[float, msgspec.Meta(ge=0, le=1e9)] = 0.0  # of a worker, so far


def picked(pick: str | None, entries: list[str]) -> int | None:
    """The index that `FILE.py:PICK` stands for: a number from 0, or a class name."""
    numbers = [str(index) for index in range(len(entries))]
    for names in (numbers, entries):
        if (pick or "0") in names:
            return names.index(pick or "0")
    return None
