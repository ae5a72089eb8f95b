"""Keeps an in-process bot's states of `random` and `numpy.random` apart from everyone else's."""

import ctypes
import random
import struct
import sys
from typing import Any

_TWISTER = struct.Struct("i624I")  # a position and the words of a Mersenne Twister


def _memory_of(generator: random.Random) -> memoryview | None:
    """The bytes in which a generator keeps its state, if they are where CPython puts them."""
    start = object.__basicsize__
    room = type(generator).__basicsize__ - start
    if sys.implementation.name != "cpython" or room < _TWISTER.size:
        return None
    memory = memoryview((ctypes.c_ubyte * _TWISTER.size).from_address(id(generator) + start))
    *words, position = generator.getstate()[1]
    return memory.cast("B") if _TWISTER.unpack(memory) == (position, *words) else None


# The state moves, not the generator, since any library may hold `from random import choice`.
# Copying its bytes is far cheaper than `getstate` and `setstate`, which convert 625 integers.
_GENERATOR: Any = vars(random)["_inst"]
_MEMORY = _memory_of(_GENERATOR)


class Chance:
    """Holds the states that are not in use: the bot's, or while the bot runs, the caller's."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._state: Any = random.getstate() if _MEMORY is None else _MEMORY.tobytes()
        self._spare_normal: float | None = None
        self._numpy: tuple[_NumpyStream, _NumpyStream] | None = None

    def exchange(self) -> None:
        state = self._state
        if _MEMORY is None:
            self._state = random.getstate()
            random.setstate(state)
        else:
            self._state = _MEMORY.tobytes()
            _MEMORY[:] = state
            self._spare_normal, _GENERATOR.gauss_next = _GENERATOR.gauss_next, self._spare_normal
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
        self._memory: ctypes.Array[ctypes.c_char] | None
        self._words: bytes | None
        self._with_spare: dict[str, Any] | None
        self._adopt(generator)

    def suspend(self) -> None:
        if (generator := self._numpy.get_bit_generator()) is not self._generator:
            self._adopt(generator)
        # Asking for the state is slow, and without a draw no spare can have appeared.
        words = self._memory.raw if self._memory else None
        if words is None or words != self._words or self._with_spare:
            state = self._numpy.get_state(legacy=False)
            self._with_spare = state if state["has_gauss"] else None
            self._words = words

    def resume(self) -> None:
        self._numpy.set_bit_generator(self._generator)
        if self._with_spare:
            self._numpy.set_state(self._with_spare)

    def _adopt(self, generator: Any) -> None:
        self._generator = generator
        self._memory = self._words = self._with_spare = None
        if type(generator) is self._numpy.MT19937:
            address = generator.ctypes.state_address
            self._memory = (ctypes.c_char * _TWISTER.size).from_address(address)
