"""The race for one pot, solved backwards in time against a rival's habits.

A position is the two distances from the pot. Its worth is the gold that the robot can expect to
gain on the rival from there, when it picks the best number of steps in each round.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

LONGEST_SPRINT = 24
EVEN_TIE = 0.4  # the chance to come out of a dead heat with the pot
_LONGEST_RUN = 8  # that stops short of the pot, in a later round


def price(actions: np.ndarray | int) -> np.ndarray | float:
    return actions * (actions + 1) / 2


@dataclass
class Stakes:
    amount: float  # in the pot
    trend: list[int]  # for each round that is left, what an action adds to the pot
    spite: float  # what a rival's gold counts, against one's own
    thrift: float  # what spent gold counts, against won gold
    longest: int  # sprint that a later round can pay for
    haste: float  # the price of a round, which could go to the next pot
    consolation: float = 0  # for losing: the time to pick a good place for the next pot


class Prospects(NamedTuple):
    """Each by `[own distance, rival's distance]`, at the start of a round."""

    worth: np.ndarray
    loss: np.ndarray  # the chance of not getting the pot


class Race:
    def __init__(self, stakes: Stakes, habits: np.ndarray, mine: int, theirs: int) -> None:
        """`mine` and `theirs` are the largest distances to solve for."""
        self._stakes = stakes
        self._mine, self._theirs = np.arange(mine + 1)[:, None], np.arange(theirs + 1)
        habits = habits[: theirs + 1, : theirs + 1]
        self._finishes = habits[:, 0]
        self._runs_on = habits.T * (self._theirs > 0)[:, None]
        run = np.maximum(self._theirs[:, None] - self._theirs, 0)
        self.their_bill = stakes.spite * (habits * price(run)).sum(1)

    def solve(self, growth: np.ndarray | float, first_round: int) -> Prospects:
        """`growth` is the number of actions that it takes to get to each position."""
        stakes, mine, theirs = self._stakes, self._mine, self._theirs
        shape = len(mine), len(theirs)
        steps = np.arange(min(stakes.longest, _LONGEST_RUN) + 1)
        # The choices at each position: to finish, or to stop after so many steps.
        after = np.hstack([mine, len(mine) + np.maximum(mine - steps, 0)])
        sprint = np.where(mine <= stakes.longest, price(mine), np.inf)
        bill = stakes.thrift * np.hstack([sprint, np.where(steps < mine, price(steps), np.inf)])
        bill[0] = 0
        beaten = self._beaten(EVEN_TIE)
        share = 1 - (1 + stakes.spite) * beaten

        ahead = Prospects(np.full(shape, stakes.consolation, float), np.ones(shape))
        for turn in reversed(range(first_round, len(stakes.trend))):
            amount = stakes.amount + growth * (sum(stakes.trend[:turn]) / max(turn, 1))
            stop = self.stopping(ahead, amount, stakes.trend[turn])
            finish = (amount + stakes.trend[turn] * mine) * share + self.their_bill
            worth = np.concatenate([finish, stop.worth])
            choice = (worth.T[:, after] - bill).argmax(2).T
            outcome = after[mine, choice]
            ahead = Prospects(
                worth[outcome, theirs] - bill[mine, choice],
                np.concatenate([beaten, stop.loss])[outcome, theirs],
            )
        return ahead

    def stopping(self, ahead: Prospects, amount: np.ndarray | float, trend: int) -> Prospects:
        """For ending this round short of the pot, by the distance left, before paying for it."""
        stakes = self._stakes
        lost = stakes.consolation - stakes.spite * (amount + trend * self._theirs)
        worth = (ahead.worth - stakes.haste) @ self._runs_on + self._finishes * lost
        return Prospects(worth + self.their_bill, ahead.loss @ self._runs_on + self._finishes)

    def finishing(self, steps: np.ndarray, tie: float) -> np.ndarray:
        """For sprinting to the pot now, with the rival at its largest distance, before paying."""
        stakes = self._stakes
        beaten = self._beaten(tie, steps[:, None])[:, -1]
        prize = stakes.amount + stakes.trend[0] * steps
        return prize * (1 - (1 + stakes.spite) * beaten) + self.their_bill[-1]

    def _beaten(self, tie: float, steps: np.ndarray | None = None) -> np.ndarray:
        """The chance that a sprint to the pot comes too late."""
        mine = self._mine if steps is None else steps
        return self._finishes * ((self._theirs < mine) + (1 - tie) * (self._theirs == mine))
