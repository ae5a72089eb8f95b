"""Keeps an in-process bot's states of `random` and `numpy.random` apart from everyone else's."""

import random
import sys
from typing import Any


class RandomState:
    """Holds the state that is not in use: the bot's, or the caller's while the bot runs."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._python = random.getstate()
        self._numpy: tuple[Any, Any] | None = None  # a bit generator, and the state to give it

    def swap(self) -> None:
        # Swap the state and not the generator, since a library may hold `random.choice` already.
        python, self._python = self._python, random.getstate()
        random.setstate(python)
        if numpy := sys.modules.get("numpy.random"):
            generator, state = self._numpy or (
                numpy.MT19937(),
                numpy.RandomState(self._seed).get_state(legacy=False),
            )
            self._numpy = numpy.get_bit_generator(), numpy.get_state(legacy=False)
            numpy.set_bit_generator(generator)
            numpy.set_state(state)
