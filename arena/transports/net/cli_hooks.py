"""What the command line gives a game's `serve` and `join` commands, as their context object."""

import socket
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Protocol

from arena.core.match import Match
from arena.core.player import Listener, Player
from arena.core.replay.recorder import Recorder
from arena.core.results import Result
from arena.core.settings import Settings
from arena.core.tasks import Task


class SpectatorOutput:
    """Shows a server's matches to spectators. This base class shows nothing, as without --watch."""

    def play(
        self,
        title: str,
        match: Match,
        recorder: Recorder | None,
        listeners: Sequence[Listener],
        password: str = "",
    ) -> Task[Result]:
        """Play the match and show it to the spectators, who must give `password` if it is set."""
        return match.play(recorder, spectators=listeners)

    def stay_open(self) -> None:
        """After the last match, let spectators look at it until Ctrl-C."""


class ServerConsole(Protocol):
    def say(self, text: str) -> None:
        """Print one line, as plain text."""

    def announce(self, listener: socket.socket) -> None:
        """Print where the server listens, and how other computers can connect."""

    def open_spectator_output(
        self, host: str, watch: bool, port: int | None
    ) -> AbstractContextManager[SpectatorOutput]:
        """Serve the spectators' page if --watch asks for it, and print its address."""

    def report(self, result: Result) -> None:
        """Print the table of a finished match."""

    def start_bot(self, source: str, settings: Settings) -> AbstractContextManager[Player]:
        """Load one Python bot in its own process, or raise `InputError`."""
