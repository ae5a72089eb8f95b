"""A whole game: the floor, the deck, what is being asked and what is still to come."""

from collections.abc import Callable, Mapping, Sequence
from typing import Self

import msgspec
from msgspec.structs import replace

from arena.core.dice import Dice
from arena.core.game import shallow_copy
from arena.games.roborally.model.board import Board
from arena.games.roborally.model.events import Asked, Decided, Decision, Question, Statuses
from arena.games.roborally.model.messages import Option, Picks, PromptKind
from arena.games.roborally.model.robot import LIVES, MAX_HEALTH, Robot
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.rules.deck import Deck, JavaRandom
from arena.games.roborally.rules.floor_state import Floor
from arena.games.roborally.rules.phase import AFTER_PHASES, PHASE

TurnStep = Callable[["World"], None]


class Choice(msgspec.Struct, frozen=True):
    picks: int
    options: tuple[Option, ...]

    @property
    def is_forced(self) -> bool:
        return not self.picks or len(self.options) == 1

    def picked_by(self, answer: Sequence[int]) -> tuple[Option, ...]:
        """Nothing, unless the answer is `picks` different, valid indices."""
        options, picked = self.options, {}
        for index in answer:
            if 0 <= index < len(options):
                picked[index] = options[index]
        return tuple(picked.values()) if len(answer) == len(picked) == self.picks else ()


class Poll(msgspec.Struct, frozen=True):
    """One question to one or more seats."""

    kind: PromptKind
    together: bool
    choices: Mapping[int, Choice]  # by seat
    apply: Callable[..., None]  # takes the world, a robot and the options that it picked


class World(Floor):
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
        # Plain data rather than a generator, which could not be cloned.
        self.agenda: list[TurnStep] = []
        self.poll: Poll | None = None

    def clone(self) -> Self:
        twin = shallow_copy(self)
        twin.robots = [replace(robot) for robot in self.robots]
        twin.occupants = {robot.field: robot for robot in twin.robots if robot.field}
        twin.dice, twin.deck = self.dice.clone(), self.deck.clone()
        twin.agenda, twin.arrivals = self.agenda.copy(), self.arrivals.copy()
        twin.plays, twin.changed, twin.events = [], {}, None
        return twin

    def racing(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.status == "racing"]

    def awake(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.is_awake]

    def statuses(self) -> Statuses:
        return Statuses(tuple(robot.view() for robot in self.racing()))

    def ask(self, poll: Poll) -> None:
        if not poll.choices:
            return
        self.poll = poll
        questions = []
        for seat, choice in poll.choices.items():
            is_secret = poll.kind == "PROGRAMMING" and not choice.is_forced
            shown = () if is_secret else choice.options
            questions.append(Question(seat, choice.picks, shown, choice.is_forced))
        self.record(Asked(poll.kind, poll.together, questions))
        if all(question.forced for question in questions):
            self.decide({})

    def decide(self, answers: Mapping[int, Picks | None]) -> None:
        assert self.poll
        poll, self.poll = self.poll, None
        decisions = []
        for seat, choice in poll.choices.items():
            if self.robots[seat].status == "racing":
                decisions.append(self._decision(seat, choice, answers.get(seat)))
        self.record(Decided(poll.kind, poll.together, decisions))
        for decision in decisions:
            poll.apply(self, self.robots[decision.seat], *decision.options)

    def _decision(self, seat: int, choice: Choice, answer: Sequence[int] | None) -> Decision:
        if choice.is_forced:
            return Decision(seat, choice.options[: choice.picks], "forced")
        if answer and (picked := choice.picked_by(answer)):
            return Decision(seat, picked, "answered")
        left = list(choice.options)
        drawn = [left.pop(self.dice.below(len(left))) for _ in range(choice.picks)]
        return Decision(seat, tuple(drawn), "random")
