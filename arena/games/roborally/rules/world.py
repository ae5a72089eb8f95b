"""The state of a whole game: the floor, the deck, the open prompt and the remaining tasks."""

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Self

import msgspec
from msgspec.structs import replace

from arena.core.dice import Dice
from arena.games.roborally.model.board import Board
from arena.games.roborally.model.events import Asked, Decided, Decision, Question, Statuses
from arena.games.roborally.model.messages import Option, Picks, PromptKind
from arena.games.roborally.model.robot import LIVES, MAX_HEALTH, Robot
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.rules.deck import Deck, JavaRandom
from arena.games.roborally.rules.floor_state import FloorState
from arena.games.roborally.rules.phase import AFTER_PHASES, PHASE

TurnStep = Callable[["World"], None]


class SeatOptions(msgspec.Struct, frozen=True):
    picks: int
    options: tuple[Option, ...]

    @property
    def is_forced(self) -> bool:
        return not self.picks or len(self.options) == 1

    def picked_by(self, answer: Sequence[int]) -> tuple[Option, ...]:
        """The picked options, or none unless the answer has `picks` different, valid indices."""
        options, picked = self.options, {}
        for index in answer:
            if 0 <= index < len(options):
                picked[index] = options[index]
        return tuple(picked.values()) if len(answer) == len(picked) == self.picks else ()


class PendingPrompt(msgspec.Struct, frozen=True):
    """One question to one or more seats."""

    kind: PromptKind
    together: bool
    by_seat: Mapping[int, SeatOptions]
    apply: Callable[..., None]  # takes the world, a robot and the options that it picked


class World(FloorState):
    # A variant replaces a stage in a subclass.
    phase_stages = PHASE
    closing_stages = AFTER_PHASES

    def __init__(self, settings: RallySettings, board: Board, seats: int, dice: Dice) -> None:
        robots = [
            Robot(seat, board[start], None, MAX_HEALTH, LIVES, 0, start)
            for seat, start in enumerate(board.starts[:seats])
        ]
        super().__init__(board, robots, settings.pushing)
        self.settings = settings
        seed = settings.deck_seed
        # Random answers have their own stream, so that a timeout does not change the deck.
        self.dice = Dice(dice.below(2**128) if seed is None else seed, "answers")
        self.deck = Deck(dice if seed is None else JavaRandom(seed))
        # This is plain data, because a generator could not be cloned.
        self.next_steps: list[TurnStep] = []
        self.pending: PendingPrompt | None = None

    def clone(self) -> Self:
        duplicate = copy.copy(self)
        duplicate.robots = [replace(robot) for robot in self.robots]
        duplicate.occupants = {robot.field: robot for robot in duplicate.robots if robot.field}
        duplicate.dice, duplicate.deck = self.dice.clone(), self.deck.clone()
        duplicate.next_steps, duplicate.arrivals = self.next_steps.copy(), self.arrivals.copy()
        duplicate.plays, duplicate.changed, duplicate.events = [], {}, None
        return duplicate

    def racing(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.status == "racing"]

    def awake(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.is_awake]

    def statuses(self) -> Statuses:
        return Statuses(tuple(robot.view() for robot in self.racing()))

    def ask(self, pending: PendingPrompt) -> None:
        if not pending.by_seat:
            return
        self.pending = pending
        questions = []
        for seat, offer in pending.by_seat.items():
            is_secret = pending.kind == "PROGRAMMING" and not offer.is_forced
            shown = () if is_secret else offer.options
            questions.append(Question(seat, offer.picks, shown, offer.is_forced))
        self.record(Asked(pending.kind, pending.together, questions))
        if all(question.forced for question in questions):
            self.decide({})

    def decide(self, answers: Mapping[int, Picks | None]) -> None:
        assert self.pending
        pending, self.pending = self.pending, None
        decisions = []
        for seat, offer in pending.by_seat.items():
            if self.robots[seat].status == "racing":
                decisions.append(self._decision(seat, offer, answers.get(seat)))
        self.record(Decided(pending.kind, pending.together, decisions))
        for decision in decisions:
            pending.apply(self, self.robots[decision.seat], *decision.options)

    def _decision(self, seat: int, offer: SeatOptions, answer: Sequence[int] | None) -> Decision:
        if offer.is_forced:
            return Decision(seat, offer.options[: offer.picks], "forced")
        if answer and (picked := offer.picked_by(answer)):
            return Decision(seat, picked, "answered")
        left = list(offer.options)
        drawn = [left.pop(self.dice.below(len(left))) for _ in range(offer.picks)]
        return Decision(seat, tuple(drawn), "random")
