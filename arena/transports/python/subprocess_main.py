"""The bot process. It reads each request as a line of JSON, and answers with a line of JSON."""

import faulthandler
import os
import sys
from collections.abc import Callable
from io import TextIOWrapper
from time import process_time
from typing import Any

import msgspec

from arena.transports.process import os_compat
from arena.transports.python.bot_runner import BotRunner
from arena.transports.python.messages import Load, Response
from arena.transports.python.tracebacks import describe

READY = b"ready to load"


class StuckHere(KeyboardInterrupt):
    """Raised in a bot that hangs. `except Exception` does not catch it."""


class BotProcess:
    def __init__(self) -> None:
        # The messages use copies of the descriptors, so print() and input() cannot disturb them.
        self._requests = os.fdopen(os.dup(0), "rb")
        self._responses = os.fdopen(os.dup(1), "wb", buffering=0)
        self._devnull = os.open(os.devnull, os.O_RDWR)
        os.dup2(self._devnull, 0)
        os.dup2(2, 1)
        for stream in (sys.stdout, sys.stderr):
            assert isinstance(stream, TextIOWrapper)
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
        self._streams = (sys.stdout, sys.stderr)
        self._encode = msgspec.json.Encoder().encode
        self._in_bot = False
        faulthandler.enable()
        os_compat.on_interrupt(self._interrupt)
        os_compat.after_fork(self._disconnect)

    def serve(self) -> None:
        runner = BotRunner(msgspec.json.decode(self._requests.readline(), type=Load))
        decode = msgspec.json.Decoder(runner.driver_type.request_type).decode
        runner.take_over_process()
        self._responses.write(READY + b"\n")
        self._respond(BotRunner.load, runner)
        for line in self._requests:
            self._respond(runner.answer, decode(line))

    def _respond(self, call: Callable[[Any], Response[Any]], argument: object) -> None:
        try:
            self._in_bot = True
            response = call(argument)
            self._in_bot = False
        except KeyboardInterrupt as error:
            self._in_bot = False
            response = Response(faults=(describe(error),))
        try:
            for stream in self._streams:
                stream.flush()
        except (OSError, ValueError):
            pass  # the bot has closed it
        response.cpu_seconds = process_time() + sum(os.times()[2:4])  # with its ended children
        unsent = self._encode(response) + b"\n"
        while unsent:  # a signal can cut a long write short
            unsent = unsent[self._responses.write(unsent) :]

    def _interrupt(self) -> None:
        if self._in_bot:
            raise StuckHere("this is where the bot was when the arena stopped it")

    def _disconnect(self) -> None:
        """A forked copy of the bot must not answer in its place."""
        for channel in (self._requests, self._responses):
            os.dup2(self._devnull, channel.fileno(), inheritable=False)


if __name__ == "__main__":
    BotProcess().serve()
