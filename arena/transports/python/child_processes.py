"""Lets the processes that a bot starts import what the bot imports.

With spawn and forkserver, and with joblib, a child is a new Python. All that it always gets from
its parent is a pickle of `sys.path`. So one entry of `sys.path` carries the bot's finder along.
"""

import importlib
import operator
import sys
from collections.abc import Callable
from typing import Any, Self

from arena.transports.python.bot_importer import BotFinder


class PathEntry(str):
    """The bot's folder in `sys.path`. Unpickling it installs the bot's finder."""

    finder: BotFinder
    arenas_path: list[str]

    @classmethod
    def of(cls, finder: BotFinder) -> Self:
        entry = cls(finder.folder)
        entry.finder, entry.arenas_path = finder, [str(folder) for folder in sys.path]
        return entry

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # The path is set first, or the child might take the bot's `arena.py` for the arena.
        set_path = _Call(setattr, _Call(importlib.import_module, "sys"), "path", self.arenas_path)
        return operator.getitem, ((set_path, _Call(_install, self.finder)), 1)


class _Call:
    """Unpickling this calls the function, and gives its result."""

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def _install(finder: BotFinder) -> PathEntry:
    finder.seed = None  # or all children would draw the same random numbers
    finder.install()
    return PathEntry.of(finder)
