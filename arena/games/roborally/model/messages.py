"""What a seat is asked, and what it answers."""

from typing import Annotated, Literal

import msgspec

from arena.games.roborally.model.cards import Card

Direction = Literal["NORTH", "EAST", "SOUTH", "WEST"]
Position = tuple[int, int]  # x grows to the east, y to the south
Pushing = Literal["board-game", "jar"]
Status = Literal["racing", "arrived", "out", "left"]
PromptKind = Literal[
    "SPAWN_TILE", "SPAWN_DIRECTION", "REMAIN_POWERED_DOWN", "PROGRAMMING", "ANNOUNCE_POWER_DOWN"
]
Option = Card | Direction | Position | bool


class RobotView(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """All that is public about one robot."""

    seat: int
    position: Position | None  # None while it is off the board
    facing: Direction | None  # None until the first one is chosen
    health: int
    lives: int
    progress: int  # checkpoints reached
    archive: Position
    announced: bool  # it will power down in the next turn
    powered_down: bool
    status: Status


class Briefing(msgspec.Struct, frozen=True, tag=True):
    """The first request, which needs no answer."""

    seat: int
    seats: int
    scenario: str  # as in a scenario file
    pushing: Pushing


class Prompt(msgspec.Struct, frozen=True, tag=True):
    """A choice that has more than one outcome. The rules make the other choices without asking."""

    kind: PromptKind
    turn: int
    picks: int
    options: tuple[Option, ...]
    robots: tuple[RobotView, ...]  # by seat
    locked: tuple[Card, ...] = ()  # for PROGRAMMING: the cards in the last registers
    # For ANNOUNCE_POWER_DOWN: by seat, the cards that will be played in this turn.
    programs: tuple[tuple[Card, ...], ...] = ()


# The answer to a prompt: indices into its options. The rules choose at random unless the answer has
# exactly `picks` different, valid indices.
Picks = Annotated[tuple[int, ...], msgspec.Meta(max_length=5)]
