"""The only source of random numbers for a game's rules."""

import hashlib
from collections.abc import Iterator, MutableSequence, Sequence
from itertools import repeat
from typing import Any, TypeVar

T = TypeVar("T")


class Dice:
    """A stream of random numbers: the hash of a key and a counter.

    Unlike `random.Random`, it gives the same numbers on every Python version, costs almost
    nothing to clone, and cannot be predicted from the numbers that it has given.
    """

    __slots__ = ("_key", "_rolls")

    def __init__(self, seed: int, *purpose: object) -> None:
        """Streams with the same seed and different purposes are independent."""
        self._key = "/".join(map(str, (seed, *purpose, ""))).encode()
        self._rolls = 0

    def clone(self) -> "Dice":
        clone = object.__new__(Dice)
        clone._key, clone._rolls = self._key, self._rolls
        return clone

    def below(self, bound: int) -> int:
        """A uniform integer from 0 to `bound - 1`."""
        self._rolls += 1
        digest = hashlib.blake2b(b"%b%d" % (self._key, self._rolls), digest_size=16).digest()
        return int.from_bytes(digest) % bound

    def choice(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def shuffle(self, items: MutableSequence[Any]) -> None:
        for last in range(len(items) - 1, 0, -1):
            other = self.below(last + 1)
            items[last], items[other] = items[other], items[last]


def reserve_rolls(dice: Dice, bound: int, count: int) -> Iterator[int]:
    """Takes the next `count` results of `below`, but calculates each only when it is read."""
    clone = dice.clone()
    dice._rolls += count
    return map(clone.below, repeat(bound, count))
