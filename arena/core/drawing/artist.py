"""All that a game supplies to be watched: scenes, made from a replay's frames and events."""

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
    seats: tuple[int, ...] | None = None  # if given, it is a secret of these seats


class Panel(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True):
    """One seat's entry on the scoreboard."""

    score: int | None
    health: tuple[int, int] | None = None  # left, and at most
    rows: tuple[Row, ...] = ()
    seats: tuple[int, ...] | None = None  # if given, only these know its score and health


class Mark(msgspec.Struct, frozen=True, array_like=True):
    """A key event, for the timeline."""

    seat: int | None
    text: str


class Scene(msgspec.Struct, frozen=True):
    caption: str  # what is happening; it must tell no secret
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
        self.frame = header.frame  # the viewer moves it on after each `action`

    @abstractmethod
    def still(self) -> Scene:
        """How things stand in `frame`. In a seat's view, this is what its bot is shown."""

    def action(self, step: Step) -> Sequence[Scene]:
        """What happens between `frame` and `step.frame`. Called once for each step, in order."""
        return ()

    def describe(self, step: Step, reply: Reply) -> str:
        """An answer, in the game's words. Called before the step's `action`."""
        return msgspec.json.encode(reply.answer).decode()

    def sketch(self) -> Sequence[Sequence[TerminalCell]]:
        """`frame` as lines for a terminal."""
        return [[TerminalCell(line)] for line in self.still().text.splitlines()]
