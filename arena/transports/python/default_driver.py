"""Calls the Python bots of a game that has no driver of its own."""

import contextlib
import importlib
import pkgutil
import reprlib
from typing import Any, ClassVar

import msgspec

from arena.core.errors import Fault
from arena.transports.python.driver import Driver, from_numpy


class DefaultDriver(Driver):
    """A bot has a method `decide(request)` that returns the answer, and may have a `name`."""

    answer_type: ClassVar[Any]
    decisions = ("decide",)

    def __init__(self, bot: Any, module_name: str) -> None:
        import inspect  # loads slowly, and every bot process imports this module

        super().__init__(bot, module_name)
        name = inspect.getattr_static(bot, "name", None)  # none of the bot's code may run here
        self.name = name if isinstance(name, str) else ""

    def answer(self, request: Any) -> Any:
        if not hasattr(self.bot, "decide"):
            self.faults.append(Fault("crash", "a bot needs a method decide(self, request)"))
            return None
        # Both pass through JSON, so that an in-process bot shares nothing with the rules.
        given = self.bot.decide(_copy(request, self.request_type))
        try:
            return _copy(given, self.answer_type | None)
        except (TypeError, ValueError, RecursionError) as error:
            self.faults.append(Fault("invalid", f"decide returned {reprlib.repr(given)}: {error}"))
            return None


def find_driver(source: str) -> type[Driver]:
    """`source` is the "module:name" of a driver, or of a game that uses `DefaultDriver`."""
    named = pkgutil.resolve_name(source)
    if issubclass(named, Driver):
        return named  # type: ignore[no-any-return]

    class GameDriver(DefaultDriver):
        request_type = named.request_type
        answer_type = named.answer_type

    return GameDriver


def preload(source: str) -> None:
    """Imports the modules that bots commonly use, so that the fork server's copies have them."""
    for module in ("numpy.random", *find_driver(source).modules.values()):
        with contextlib.suppress(Exception):  # a bot that imports it will get the error
            importlib.import_module(module)


def _copy(value: object, wanted: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value, enc_hook=from_numpy), type=wanted)
