"""All that a Python bot imports. docs/roborally/python-bots.md explains it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import msgspec

from arena.games.roborally.model.board import DIRECTIONS, OFFSETS, Board, Field
from arena.games.roborally.model.cards import CARDS, Card
from arena.games.roborally.model.messages import Direction, Position, Pushing, RobotView
from arena.games.roborally.model.robot import REGISTERS
from arena.games.roborally.rules.forecast import forecast

__all__ = [
    "CARDS",
    "DIRECTIONS",
    "OFFSETS",
    "Board",
    "Bot",
    "Card",
    "Direction",
    "Field",
    "Position",
    "RobotView",
    "Situation",
]


class Situation(msgspec.Struct, frozen=True, kw_only=True):
    """What one robot knows when it has to choose."""

    board: Board
    robots: tuple[RobotView, ...]  # by seat
    seat: int
    turn: int = 1
    hand: tuple[Card, ...] = ()
    locked: tuple[Card, ...] = ()  # in the last registers
    # By seat, the five cards of each awake robot, once they have been revealed.
    programs: Mapping[int, tuple[Card, ...]] = {}
    phase: int = 1  # the next to be played
    pushing: Pushing = "board-game"

    @property
    def me(self) -> RobotView:
        return self.robots[self.seat]

    @property
    def picks(self) -> int:
        """The number of registers that still need a card."""
        return max(0, REGISTERS + 1 - self.phase - len(self.locked))

    @property
    def target(self) -> Position:
        """The next checkpoint, or the last one once it has been reached."""
        checkpoints = self.board.checkpoints
        return checkpoints[min(self.me.progress, len(checkpoints) - 1)]

    def after(
        self, cards: Sequence[Card], others: Mapping[int, Sequence[Card]] | None = None
    ) -> "Situation":
        """Play `cards` in the next registers by the real rules, and return the new situation.

        Once no register is left to fill, the locked cards and the end of the turn follow.
        Other robots stand still, unless `others` has cards for their seats.
        """
        if len(cards) > self.picks:
            raise ValueError(f"too many cards: {len(cards)} for {self.picks} open registers")
        if self.me.position and not self.me.facing:
            raise ValueError("the robot cannot play cards before it has a direction")
        program, locked = tuple(cards), self.locked
        if len(cards) == self.picks:
            program, locked = program + locked, ()
        if not program:
            return self
        programs = {seat: theirs[: len(program)] for seat, theirs in (others or {}).items()}
        programs[self.seat] = program
        return msgspec.structs.replace(
            self,
            robots=forecast(self.board, self.robots, programs, self.pushing, self.phase),
            hand=tuple(card for card in self.hand if card not in cards),
            locked=locked,
            phase=self.phase + len(program),
        )


class Bot(ABC):
    """Write `program`, and end the file with `players = [MyBot()]`. The rest is optional."""

    name: str = ""

    @abstractmethod
    def program(self, situation: Situation) -> Sequence[Card]:
        """Return `situation.picks` different cards of `situation.hand`, in register order."""

    def power_down(self, situation: Situation) -> bool:
        """Whether to skip the next turn for a full repair. Default: if a register would lock."""
        outcome = situation.after(situation.programs.get(situation.seat, ()), situation.programs)
        return 0 < outcome.me.health <= REGISTERS

    def stay_down(self, situation: Situation) -> bool:
        """Return True to stay powered down for this turn as well."""
        return False

    def spawn_field(self, situation: Situation, fields: Sequence[Position]) -> Position:
        """Choose where to respawn if the archive is taken. Default: nearest to the target."""
        x, y = situation.target
        return min(fields, key=lambda field: abs(x - field[0]) + abs(y - field[1]))

    def spawn_direction(self, situation: Situation, directions: Sequence[Direction]) -> Direction:
        """Choose the direction to face. Default: towards the target."""
        (x, y), (to_x, to_y) = situation.me.position or situation.me.archive, situation.target
        ahead = {
            direction: dx * (to_x - x) + dy * (to_y - y) for direction, (dx, dy) in OFFSETS.items()
        }
        return max(directions, key=ahead.__getitem__)
