"""The race for one pot, solved backwards in time against a rival's habits.

A position is the two distances from the pot. Its worth is the gold that the robot can expect to
gain on the rival from there, when it picks the best number of steps in each round.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

LONGEST_SPRINT = 24


def price(actions: np.ndarray | int) -> np.ndarray | float:
    return actions * (actions + 1) / 2


@dataclass
class Stakes:
    amount: float  # in the pot
    trend: list[int]  # for each round that is left, what an action adds to the pot
    spite: float  # what a rival's gold counts, against one's own
    thrift: float  # what spent gold counts, against won gold
    longest: int  # sprint that can be paid for
    haste: float  # the price of a round, which could go to the next pot
    consolation: float = 0  # for losing: the time to pick a good place for the next pot


class Prospects(NamedTuple):
    """Each by `[own distance, rival's distance]`, at the start of a round."""

    worth: np.ndarray
    loss: np.ndarray  # the chance of not getting the pot


class Race:
    def __init__(self, stakes: Stakes, habits: np.ndarray, mine: int, theirs: int) -> None:
        """`mine` and `theirs` are the largest distances to solve for."""
        self.stakes = stakes
        self.habits = habits[: theirs + 1, : theirs + 1]
        self._mine, self._theirs = np.arange(mine + 1)[:, None], np.arange(theirs + 1)
        run = np.maximum(self._theirs[:, None] - self._theirs, 0)
        self.their_bill = stakes.spite * (self.habits * price(run)).sum(1)
        steps = np.arange(min(mine, stakes.longest) + 1)
        self._after = np.maximum(self._mine - steps, 0)
        affordable = np.where(steps <= self._mine, stakes.thrift * price(steps), np.inf)
        self._bill = affordable[:, None, :]

    def solve(self, growth: np.ndarray | float, first_round: int) -> Prospects:
        """`growth` is the number of actions that it takes to get to each position."""
        stakes, rows, columns = self.stakes, self._mine, self._theirs
        shape = len(rows), len(columns)
        ahead = Prospects(np.full(shape, stakes.consolation, float), np.ones(shape))
        for turn in reversed(range(first_round, len(stakes.trend))):
            amount = stakes.amount + growth * sum(stakes.trend[:turn]) / max(turn, 1)
            worth, loss = self.stopping(ahead, amount, stakes.trend[turn])
            finish_worth, finish_loss = self.finishing(amount, stakes.trend[turn])
            worth[0] = -np.inf  # stopping on the pot is finishing
            options = worth[self._after].transpose(0, 2, 1) - self._bill
            steps = options.argmax(2)
            best = options[rows, columns, steps]
            finish_worth -= np.where(rows <= stakes.longest, stakes.thrift * price(rows), np.inf)
            finish = finish_worth >= best
            ahead = Prospects(
                np.where(finish, finish_worth, best),
                np.where(finish, finish_loss, loss[rows - steps, columns]),
            )
        return ahead

    def stopping(self, ahead: Prospects, amount: np.ndarray | float, trend: int) -> Prospects:
        """For ending this round short of the pot, by the distance left, before paying for it."""
        stakes, taken, runs_on = self.stakes, self.habits[:, 0], self.habits[:, 1:].T
        lost = stakes.consolation - stakes.spite * (amount + trend * self._theirs)
        worth = (ahead.worth[:, 1:] - stakes.haste) @ runs_on + taken * lost + self.their_bill
        return Prospects(worth, ahead.loss[:, 1:] @ runs_on + taken)

    def finishing(self, amount: np.ndarray | float, trend: int, tie: float = 0.4) -> Prospects:
        """For sprinting all the way, before paying. `tie` is the chance to survive a dead heat."""
        mine, theirs = self._mine, self._theirs
        loss = self.habits[:, 0] * ((theirs < mine) + (1 - tie) * (theirs == mine))
        prize = amount + trend * mine
        return Prospects(prize * (1 - loss - self.stakes.spite * loss) + self.their_bill, loss)
