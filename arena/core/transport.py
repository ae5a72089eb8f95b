"""Carries messages to one bot and back. A transport knows no game."""

from abc import ABC, abstractmethod

from arena.core import limits
from arena.core.tasks import Task
from arena.core.text import printable


class Output:
    """What a bot has printed since its last answer, up to the limit."""

    def __init__(self) -> None:
        self._kept = b""
        self._dropped = 0

    def add(self, data: bytes) -> None:
        room = limits.OUTPUT_BYTES_PER_ANSWER - len(self._kept)
        self._kept += data[:room]
        self._dropped += max(0, len(data) - room)

    def take(self) -> str:
        if not self._kept:
            return ""
        text = printable(self._kept.decode(errors="replace"))
        if self._dropped:
            text += f"\n[{self._dropped:,} more bytes of output were dropped]\n"
        self._kept, self._dropped = b"", 0
        return text


class Transport(ABC):
    """Owns one bot's process or socket.

    Each kind adds the calls that carry its messages. They are tasks with a time limit.
    They raise `BotError` when the bot is late, has ended, or exceeds a size limit.
    """

    def __init__(self) -> None:
        self.output = Output()
        self.cpu_seconds = 0.0  # used by the bot so far

    @abstractmethod
    def open(self, seconds: float) -> Task[None]:
        """Get the bot ready for its first message."""

    @abstractmethod
    def close(self) -> None:
        """End the bot. Safe to call twice, or without `open`."""
