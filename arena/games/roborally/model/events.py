"""What a replay keeps: frames, and the events in the order of the wire. Every event is public."""

from typing import Literal

import msgspec

from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.messages import Direction, Option, Position, PromptKind, RobotView


class Event(msgspec.Struct, tag=True, omit_defaults=True, gc=False):
    """A turn makes over a hundred, and none is part of a cycle: the collector may ignore them."""


class Statuses(Event):
    """At the start, after each phase and after the repairs."""

    robots: tuple[RobotView, ...]  # those still racing, in seat order


class TurnBegan(Event):
    turn: int


class Question(msgspec.Struct, gc=False):
    seat: int
    picks: int
    options: tuple[Option, ...]  # empty for a hand of cards, unless the choice is forced
    forced: bool = False  # it has one outcome, so the seat gets no request


class Asked(Event):
    kind: PromptKind
    together: bool  # false for a choice that is made by one seat after another
    questions: list[Question]  # in seat order


class Decision(msgspec.Struct, gc=False):
    seat: int
    options: tuple[Option, ...]  # those picked
    how: Literal["answered", "random", "forced"]


class Decided(Event):
    """Follows each `Asked`. A seat that has left meanwhile has no decision in it."""

    kind: PromptKind
    together: bool
    decisions: list[Decision]  # in seat order


class ProgramsBegan(Event):
    pass


class PhaseBegan(Event):
    phase: int  # from 1


class CardPlayed(Event):
    seat: int
    card: Card


class Effect(Event):
    """One `EFFECT_OCCURRED` line: its name, whose robot, and its last part if it has one."""

    name: str
    seat: int
    detail: str = ""


class WentOut(Event):
    seat: int


class Arrived(Event):
    seat: int


class Left(Event):
    seat: int


class GameOver(Event):
    ranking: list[int]  # seats, best first, without those who left while racing
    arrivals: int  # how many of them reached the last checkpoint


class DisplayEvent(Event):
    """What the wire does not tell, but a replay needs to be drawn."""


class Pose(msgspec.Struct, frozen=True, array_like=True, gc=False):
    seat: int
    position: Position | None
    facing: Direction | None
    health: int


class Changed(DisplayEvent):
    """After each card and each later stage that moved, turned or hurt a robot."""

    stage: str
    robots: list[Pose]  # those that it changed


class Shot(DisplayEvent):
    """A laser beam that hit, for 1 damage."""

    seat: int  # whom it hit
    origin: Position
    direction: Direction
    by: int | None = None  # None for a board laser


class Respawned(DisplayEvent):
    robot: Pose


class Frame(msgspec.Struct):
    """Each is by seat. Cards are given as their priorities."""

    robots: list[RobotView]
    hands: list[list[int]]
    registers: list[list[int]]  # fewer than five are the last ones, which are locked
