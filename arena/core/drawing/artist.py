"""The interface through which a game turns a replay's frames and events into scenes."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import msgspec

from arena.core.drawing.shapes import Colour, Shape
from arena.core.player import Reply
from arena.core.replay.file_format import Header
from arena.core.runner import Step


class Chip(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True):
    """A small labelled box: a card, a weapon, a stock."""

    text: str
    look: Literal["plain", "active", "spent", "locked"] = "plain"


class Row(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True):
    label: str
    chips: tuple[Chip, ...]
    seats: tuple[int, ...] | None = None  # if given, only these seats may see the row


class Panel(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True):
    """One seat's entry on the scoreboard."""

    score: int | None
    health: tuple[int, int] | None = None  # the current health and the maximum
    rows: tuple[Row, ...] = ()
    seats: tuple[int, ...] | None = None  # if given, only these know its score and health


class Mark(msgspec.Struct, frozen=True, array_like=True):
    """An important event, which is shown on the timeline."""

    seat: int | None
    text: str


class Scene(msgspec.Struct, frozen=True):
    caption: str  # says what is happening, and must not reveal hidden information
    ground: tuple[Shape, ...]  # painted first, and stored again only when it is another object
    shapes: tuple[Shape, ...]
    panels: tuple[Panel, ...]  # by seat
    marks: tuple[Mark, ...] = ()
    text: str = ""  # shown in place of a board


class TerminalCell(NamedTuple):
    """A few characters of a board in a terminal."""

    text: str
    colour: Colour = "ink"
    ground: Colour | None = None


class Artist(ABC):
    """Follows one match, step by step. It needs no rules, so that an old replay still opens."""

    frame_type: ClassVar[Any] = Any
    event_type: ClassVar[Any] = Any
    size: tuple[float, float] = (0, 0)  # of the board, whose top left corner is (0, 0)
    pace: ClassVar[float] = 4  # scenes a second, at normal speed

    def __init__(self, header: Header, names: Sequence[str]) -> None:
        self.header = header
        self.names = names
        self.frame = header.frame  # the viewer sets it to the next frame after each `action`

    @abstractmethod
    def still(self) -> Scene:
        """Draws `frame`. In a seat's view, the scene shows what that seat's bot can see."""

    def action(self, step: Step) -> Sequence[Scene]:
        """Draws what happens between `frame` and `step.frame`. Steps come once each, in order."""
        return ()

    def describe(self, step: Step, reply: Reply) -> str:
        """Describes an answer in the game's words. It is called before the step's `action`."""
        return msgspec.json.encode(reply.answer).decode()

    def sketch(self) -> Sequence[Sequence[TerminalCell]]:
        """Draws `frame` as lines for a terminal."""
        return [[TerminalCell(line)] for line in self.still().text.splitlines()]
