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
        """Whatever can make `is_done` true has to nudge the game."""
        # It waits before it looks at the clock, or times of 0 would let no client be heard.
        while not is_done():
            yield Wait(min(deadline, self.cutoff))
            if perf_counter() >= min(deadline, self.cutoff):
                return

    def pause(self, seconds: float) -> Task[None]:
        return self.wait(lambda: False, perf_counter() + seconds)
