"""How long a served game waits. Visualisers and Ctrl-C can change that while it runs."""

import dataclasses
import math
from collections.abc import Callable
from time import perf_counter

from arena.core.tasks import Task, Wait


@dataclasses.dataclass
class Pace:
    turn_seconds: float  # of the turns that have not begun
    full_turns: bool
    awaits_operator: bool  # in turn 0, until the operator starts the game
    cutoff: float = math.inf  # no wait goes past it

    def wait(self, is_done: Callable[[], object], deadline: float) -> Task[None]:
        """Code that can make `is_done` true must also wake the game."""
        # Wait before checking the clock. Otherwise no client's lines are read when a time is 0.
        while not is_done():
            yield Wait(min(deadline, self.cutoff))
            if perf_counter() >= min(deadline, self.cutoff):
                return

    def pause(self, seconds: float) -> Task[None]:
        return self.wait(lambda: False, perf_counter() + seconds)
