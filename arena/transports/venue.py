"""What the command line lends to a game's `serve` and `join` commands, as their context object."""

import socket
from contextlib import AbstractContextManager
from typing import Protocol

from arena.core.player import Player
from arena.core.results import Result
from arena.core.settings import Settings


class Venue(Protocol):
    def say(self, text: str) -> None:
        """Print one line, as plain text."""

    def announce(self, listener: socket.socket) -> None:
        """Print where the server listens, and how to let others in."""

    def report(self, result: Result) -> None:
        """Print the table of a finished match."""

    def start_bot(self, source: str, settings: Settings) -> AbstractContextManager[Player]:
        """One Python bot, loaded in a process of its own, or else an `InputError`."""
