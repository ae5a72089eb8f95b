"""The frames and events that a replay keeps. Events are public, and in the protocol's order."""

from typing import Literal

import msgspec

from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.messages import Direction, Option, Position, PromptKind, RobotView


class Event(msgspec.Struct, tag=True, omit_defaults=True, gc=False):
    """A turn makes over a hundred events. None is in a reference cycle, so `gc=False` is safe."""


class Statuses(Event):
    """The state of the robots at the start, after each phase and after the repairs."""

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
    """One `EFFECT_OCCURRED` line: the effect's name, the robot's seat and an optional last part."""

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
    """An event that the protocol does not send, but that is needed to draw a replay."""


class Pose(msgspec.Struct, frozen=True, array_like=True, gc=False):
    seat: int
    position: Position | None
    facing: Direction | None
    health: int


class Changed(DisplayEvent):
    """Follows each card and each later stage that moved, turned or damaged a robot."""

    stage: str
    robots: list[Pose]  # those that it changed


class Shot(DisplayEvent):
    """A laser beam that hit, for 1 damage."""

    seat: int  # the robot that was hit
    origin: Position
    direction: Direction
    by: int | None = None  # None for a board laser


class Respawned(DisplayEvent):
    robot: Pose


class Frame(msgspec.Struct):
    """The state at one step. Each list is indexed by seat. Cards are given as their priorities."""

    robots: list[RobotView]
    hands: list[list[int]]
    registers: list[list[int]]  # a list of fewer than five holds the locked, last registers
