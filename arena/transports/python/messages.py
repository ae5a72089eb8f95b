"""The messages between the arena and a `BotRunner`, other than a game's requests."""

from typing import Annotated, Generic, TypeVar

import msgspec

from arena.core.errors import Fault

Answer = TypeVar("Answer")


class Load(msgspec.Struct):
    """Loads a bot's file. The answer lists the classes in `players`; a helper module has none."""

    driver: str
    path: bytes  # since a file name need not be valid Unicode
    pick: str | None
    seed: int
    depth: int = 0  # how many folders above the file's own also belong to the bot
    copy: bytes = b""  # the seat's copy of the bot's folder, unless `path` already lies in it


class Response(msgspec.Struct, Generic[Answer], array_like=True):
    answer: Answer | None = None
    faults: Annotated[tuple[Fault, ...], msgspec.Meta(max_length=8)] = ()
    name: str = ""  # if the bot has just said what it is called
    cpu_seconds: Annotated[float, msgspec.Meta(ge=0, le=1e9)] = 0.0  # total of the bot process


def picked(pick: str | None, entries: list[str]) -> int | None:
    """The index that `FILE.py:PICK` stands for: a number from 0, or a class name."""
    numbers = [str(index) for index in range(len(entries))]
    for names in (numbers, entries):
        if (pick or "0") in names:
            return names.index(pick or "0")
    return None
