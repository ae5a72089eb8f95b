"""Keeps an in-process bot's states of `random` and `numpy.random` apart from everyone else's.

The public calls convert a Mersenne Twister's 625 integers one by one, which takes longer than all
the rest of a decision. So its bytes are copied, wherever they are seen to hold the public state.
"""

import ctypes
import random
import struct
import sys
from collections.abc import Sequence
from typing import Any

_TWISTER = struct.Struct("625I")  # 624 words, with a position before or after them


def _memory_at(address: int, expected: Sequence[int]) -> memoryview | None:
    memory = memoryview((ctypes.c_ubyte * _TWISTER.size).from_address(address)).cast("B")
    return memory if memory.tobytes() == _TWISTER.pack(*expected) else None


def _memory_of_random(generator: random.Random) -> memoryview | None:
    start = object.__basicsize__
    if (
        sys.implementation.name != "cpython"
        or type(generator).__basicsize__ < start + _TWISTER.size
    ):
        return None
    *words, position = generator.getstate()[1]
    return _memory_at(id(generator) + start, [position, *words])


def _memory_of_numpy(generator: Any) -> memoryview | None:
    if type(generator) is not sys.modules["numpy.random"].MT19937:
        return None
    state = generator.state["state"]
    return _memory_at(generator.ctypes.state_address, [*state["key"].tolist(), state["pos"]])


class Chance:
    """Holds the states that are not in use: the bot's, or while the bot runs, the caller's."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        # The state moves, not the generator: any library may hold `from random import choice`.
        self._generator: random.Random = vars(random)["_inst"]
        self._memory = _memory_of_random(self._generator)
        self._state: Any = self._memory.tobytes() if self._memory else random.getstate()
        self._spare_normal: float | None = None
        self._numpy: tuple[_NumpyStream, _NumpyStream] | None = None

    def exchange(self) -> None:
        state = self._state
        if memory := self._memory:
            generator: Any = self._generator
            self._state = memory.tobytes()
            memory[:] = state
            self._spare_normal, generator.gauss_next = generator.gauss_next, self._spare_normal
        else:
            self._state = random.getstate()
            random.setstate(state)
        if numpy := sys.modules.get("numpy.random"):
            current, kept = self._numpy or (
                _NumpyStream(numpy, numpy.get_bit_generator()),
                _NumpyStream(numpy, numpy.RandomState(self._seed)._bit_generator),
            )
            current.suspend()
            kept.resume()
            self._numpy = kept, current


class _NumpyStream:
    """Normal variates come in pairs, and numpy drops the spare one when generators change."""

    def __init__(self, numpy: Any, generator: Any) -> None:
        self._numpy = numpy
        self._generator = generator
        self._memory = _memory_of_numpy(generator)
        self._with_spare: dict[str, Any] | None = None

    def suspend(self) -> None:
        if (generator := self._numpy.get_bit_generator()) is not self._generator:
            self._generator, self._memory = generator, _memory_of_numpy(generator)
        if memory := self._memory:
            # If a normal variate can be had without a change to the words, it was the spare one.
            words, normal = memory.tobytes(), self._numpy.standard_normal()
            is_spare = memory.tobytes() == words
            memory[:] = words
            self._with_spare = (
                dict(generator.state, has_gauss=1, gauss=normal) if is_spare else None
            )
        else:
            state = self._numpy.get_state(legacy=False)
            self._with_spare = state if state["has_gauss"] else None

    def resume(self) -> None:
        self._numpy.set_bit_generator(self._generator)
        if self._with_spare:
            self._numpy.set_state(self._with_spare)
