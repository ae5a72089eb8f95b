"""A whole game: the floor, the deck, what is being asked and what is still to come."""

import copy
import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Self

from arena.core.dice import Dice
from arena.games.roborally.board import Board
from arena.games.roborally.deck import Deck, JavaRandom
from arena.games.roborally.events import Asked, Decided, Decision, Question, Statuses
from arena.games.roborally.floor import Floor
from arena.games.roborally.messages import Option, Picks, PromptKind
from arena.games.roborally.phase import AFTER_PHASES, PHASE
from arena.games.roborally.robot import LIVES, MAX_HEALTH, Robot
from arena.games.roborally.settings import RallySettings

Task = Callable[["World"], None]


class Choice(NamedTuple):
    picks: int
    options: tuple[Option, ...]

    @property
    def is_forced(self) -> bool:
        return not self.picks or len(self.options) == 1


class Poll(NamedTuple):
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
        self.agenda: list[Task] = []
        self.poll: Poll | None = None

    def clone(self) -> Self:
        twin = copy.copy(self)
        twin.robots = [dataclasses.replace(robot) for robot in self.robots]
        twin.occupants = {robot.field: robot for robot in twin.robots if robot.field}
        twin.dice, twin.deck = self.dice.clone(), self.deck.clone()
        twin.agenda, twin.arrivals = self.agenda.copy(), self.arrivals.copy()
        twin.plays, twin.changed, twin.events = [], [], None
        return twin

    def racing(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.status == "racing"]

    def awake(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.is_awake]

    def statuses(self) -> Statuses:
        return Statuses(tuple([robot.view() for robot in self.robots if robot.status == "racing"]))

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
        decisions = [
            self._decision(seat, choice, answers.get(seat))
            for seat, choice in poll.choices.items()
            if self.robots[seat].status == "racing"
        ]
        self.record(Decided(poll.kind, poll.together, decisions))
        for decision in decisions:
            poll.apply(self, self.robots[decision.seat], *decision.options)

    def _decision(self, seat: int, choice: Choice, answer: Sequence[int] | None) -> Decision:
        picks, options = choice
        if choice.is_forced:
            return Decision(seat, options[:picks], "forced")
        is_whole = answer and len(answer) == len(set(answer)) == picks
        if answer and is_whole and min(answer) >= 0 and max(answer) < len(options):
            return Decision(seat, tuple([options[index] for index in answer]), "answered")
        left = list(options)
        drawn = tuple(left.pop(self.dice.below(len(left))) for _ in range(picks))
        return Decision(seat, drawn, "random")
