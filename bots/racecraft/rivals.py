"""Where each rival probably is, and how fast it tends to run.

Every action changes the pot by one, so the pot tells how many steps were taken out of sight.
"""

import numpy as np

from racecraft.atlas import Atlas

RANGE = 48  # a rival that is farther from the pot counts as this far
_PACES = 16
_MEMORY = 0.997  # the weight that a habit keeps from one round to the next
_DISTANCE = np.arange(RANGE + 1)
_GAP = abs(_DISTANCE[:, None] - _DISTANCE)
# What a rival did at one distance says something about the distances near it.
_ALIKE_FINISH, _ALIKE_PACE = 0.25**_GAP, 0.6**_GAP
# Until it shows otherwise, a rival jogs, and sprints the last nine steps or so.
_USUAL_FINISH = 0.95 / (1 + np.exp((_DISTANCE - 9) / 1.5))
_USUAL_PACE = np.bincount([0, 1, 2, 2, 3, 3, 4, 4, 5, 6], minlength=_PACES) / 10


class Rival:
    def __init__(self) -> None:
        self.field: int | None = None  # a guess, unless it is in sight
        self.in_sight = False
        self.health = 0
        self.parked = 0  # rounds for which it was seen not to move
        self._habits: np.ndarray | None = None
        self._rounds = np.zeros(RANGE + 1)  # all three by its distance from the pot
        self._finishes = np.zeros(RANGE + 1)
        self._paces = np.zeros((RANGE + 1, _PACES))

    def distance(self, to_pot: np.ndarray) -> int:
        """One that was never seen is taken to be at a middling distance."""
        steps = np.median(to_pot[to_pot < RANGE]) if self.field is None else to_pot[self.field]
        return int(min(max(steps, 1), RANGE))

    def learn(self, distance: int, steps: int) -> None:
        self._habits = None
        for counts in (self._rounds, self._finishes, self._paces):
            counts *= _MEMORY
        self._rounds[distance] += 1
        if steps >= distance:
            self._finishes[distance] += 1
        else:
            self._paces[distance, min(max(steps, 0), _PACES - 1)] += 1

    def habits(self) -> np.ndarray:
        """The chance `[before, after]` of each change of its distance from the pot in a round."""
        if self._habits is None:
            self._habits = self._estimate_habits()
        return self._habits

    def _estimate_habits(self) -> np.ndarray:
        finish = (_ALIKE_FINISH @ self._finishes + _USUAL_FINISH) / (
            _ALIKE_FINISH @ self._rounds + 1
        )
        paces = _ALIKE_PACE @ self._paces + _USUAL_PACE
        paces *= ((1 - finish) / paces.sum(1))[:, None]
        after = np.maximum(_DISTANCE[:, None] - np.arange(_PACES), 1)
        cells = (_DISTANCE[:, None] * (RANGE + 1) + after).ravel()
        chances = np.bincount(cells, paces.ravel(), (RANGE + 1) ** 2).reshape(RANGE + 1, -1)
        chances[:, 0] = finish
        return chances

    def see(self, field: int, health: int) -> None:
        self.parked = self.parked + 1 if self.in_sight and field == self.field else 0
        self.field, self.health, self.in_sight = field, health, True

    def reckon(self, atlas: Atlas, to_pot: np.ndarray, steps: int, hidden: np.ndarray) -> None:
        """Move the guess `steps` nearer to the pot, to a field that is out of sight."""
        self.in_sight, self.parked = False, 0
        if self.field is not None and (steps or not hidden[self.field]):
            too_far = np.maximum(atlas.distances([self.field]) - steps, 0)
            misfit = 2 * too_far + abs(to_pot - max(1, to_pot[self.field] - steps))
            self.field = int(np.where(hidden, misfit, 10_000).argmin())


def mean_pace(habits: np.ndarray, distance: int) -> float:
    return float(habits[distance] @ (distance - _DISTANCE))
