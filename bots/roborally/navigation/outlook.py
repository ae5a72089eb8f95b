"""How many turns a robot can expect to need, from every pose on the board.

The shortest way is a poor guide, because the next hand may not have its cards. So it is only the
first guess of a value iteration, whose sweeps each play sample hands as well as they can be played.
A pose from which few hands do well, such as a belt before a pit, then shows as far from the finish.
"""

import itertools
import random

import numpy as np

from arena.games.roborally.bot import CARDS, DIRECTIONS, Card, RobotView
from navigation.track import ACTIONS, PHASES, Track

# Prices, in turns.
PHASE = 0.2
DAMAGE = 0.15
WRECK = 1.5
FAR = 500.0  # where no way leads to the finish

SAMPLE_HANDS = 48
HAND_SIZE = 8  # most robots carry a little damage
# These bound the work on a large board without a clock, so that a seed gives one match.
MOST_SWEEPS = 5
MOST_STATES = 4000
MOST_UPDATES = 16_000

# By size, every multiset of actions, each with its row in a table.
_SETS = [
    {
        actions: row
        for row, actions in enumerate(
            itertools.combinations_with_replacement(range(len(ACTIONS)), size)
        )
    }
    for size in range(len(PHASES) + 1)
]
# By size and action, the rows that those sets move to when the action joins them.
_JOINED = [
    [
        np.array([larger[tuple(sorted((*s, action)))] for s in sets])
        for action in range(len(ACTIONS))
    ]
    for sets, larger in itertools.pairwise(_SETS)
]


def _sample_hands() -> list[list[int]]:
    """For each hand, the rows of the sets of five that it holds."""
    dealer = random.Random(0)
    deck = [ACTIONS.index(card.action) for card in CARDS]
    hands = [sorted(deck, key=lambda _: dealer.random())[:HAND_SIZE] for _ in range(SAMPLE_HANDS)]
    return [
        sorted({_SETS[-1][five] for five in itertools.combinations(sorted(hand), len(PHASES))})
        for hand in hands
    ]


_HANDS = _sample_hands()


class Outlook:
    """It covers as many legs from `progress` on as the board's size allows, and at least two."""

    def __init__(self, track: Track, progress: int) -> None:
        self.track = track
        last = progress + max(2, MOST_STATES // track.poses)
        self.legs = range(progress, min(last, len(track.board.checkpoints)))
        self._ends, damage = track.moves(self.legs)
        self._prices = (PHASE + DAMAGE * damage).astype(np.float32)
        self._prices[:, :, -1] = 0
        self._turns = self._shortest_ways()
        for _ in range(min(MOST_SWEEPS, MOST_UPDATES // len(self._turns))):
            self._turns = self._sweep()

    def reaches(self, progress: int) -> bool:
        """Whether it sees past the next checkpoint, or else to the finish."""
        return min(progress + 1, len(self.track.board.checkpoints) - 1) in self.legs

    def turns(self, robot: RobotView) -> float:
        """A robot that is off the board starts from its archive, facing the best way."""
        facings = [DIRECTIONS.index(robot.facing)] if robot.position and robot.facing else range(4)
        return float(min(self._turns[self._state(robot, facing)] for facing in facings))

    def guess(self, robot: RobotView, hand: list[Card]) -> list[Card]:
        """A quick program for a rival: the best-looking card for one register at a time."""
        state, left, program = self._state(robot, DIRECTIONS.index(robot.facing)), list(hand), []
        for phase in PHASES:
            ends = dict(zip(ACTIONS, self._ends[phase, :, state], strict=True))
            _, card = min((self._turns[ends[card.action]], card) for card in left)
            left.remove(card)
            program.append(card)
            state = ends[card.action]
        return program

    def _state(self, robot: RobotView, facing: int) -> int:
        leg = max(0, robot.progress - self.legs.start)
        pose = self.track.pose(robot.position or robot.archive, facing)
        return min(leg * self.track.poses + pose, len(self._turns) - 1)

    def _shortest_ways(self) -> np.ndarray:
        """With any card at hand and in any phase, at the pace of an ordinary hand."""
        turns = np.full(self._ends.shape[2], FAR, np.float32)
        turns[-1] = 0
        ends = self._ends.reshape(-1, len(turns))
        prices = self._prices.reshape(ends.shape) * 1.6
        while ((shorter := np.minimum(turns, (turns[ends] + prices).min(axis=0))) < turns).any():
            turns = shorter
        return self._with_respawns(turns)

    def _sweep(self) -> np.ndarray:
        # Backwards through the turn: `best[row]` is the outcome of the best order of that set.
        best = self._turns[None, :]
        for size, phase in enumerate(reversed(PHASES)):
            longer = np.full((len(_SETS[size + 1]), best.shape[1]), FAR, np.float32)
            for action, rows in enumerate(_JOINED[size]):
                played = best.take(self._ends[phase, action], axis=1) + self._prices[phase, action]
                longer[rows] = np.minimum(longer[rows], played)
            best = longer
        return self._with_respawns(np.mean([best[rows].min(axis=0) for rows in _HANDS], axis=0))

    def _with_respawns(self, turns: np.ndarray) -> np.ndarray:
        """A wrecked robot is taken to come back where its leg began."""
        track, board = self.track, self.track.board
        # A drawn situation may have no start point.
        origins = (board.starts[0] if board.starts else board.checkpoints[0], *board.checkpoints)
        for n, leg in enumerate(self.legs):
            first = n * track.poses + track.pose(origins[leg], 0)
            turns[n * track.poses + track.wrecked] = turns[first : first + 4].min() + WRECK
        return turns
