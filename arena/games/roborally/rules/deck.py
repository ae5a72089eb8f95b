"""The draw pile and the discard pile, which all players share."""

import copy
from collections.abc import Iterable

from arena.core.dice import Dice
from arena.games.roborally.model.cards import CARDS, Card


class JavaRandom:
    """The generator that the Java platform specifies for `java.util.Random`."""

    _MULTIPLIER = 0x5DEECE66D
    _MASK = 2**48 - 1

    def __init__(self, seed: int) -> None:
        self._state = (seed ^ self._MULTIPLIER) & self._MASK

    def clone(self) -> "JavaRandom":
        return copy.copy(self)

    def below(self, bound: int) -> int:
        """Return what Java's `nextInt(bound)` returns."""
        while True:
            self._state = (self._state * self._MULTIPLIER + 11) & self._MASK
            bits = self._state >> 17
            if bound.bit_count() == 1:
                return bound * bits >> 31
            # Java draws again in the last, incomplete run of `bound` numbers.
            if bits - bits % bound + bound <= 2**31:
                return bits % bound


class Deck:
    def __init__(self, dice: Dice | JavaRandom) -> None:
        self.dice = dice
        self.draw_pile = list(CARDS)
        self.discards: list[Card] = []

    def clone(self) -> "Deck":
        duplicate = copy.copy(self)
        duplicate.dice = self.dice.clone()
        duplicate.draw_pile, duplicate.discards = self.draw_pile.copy(), self.discards.copy()
        return duplicate

    def draw(self, count: int) -> tuple[Card, ...]:
        """Draw at random. This deals what a shuffle would, with no work for the cards that stay."""
        cards = []
        for _ in range(count):
            if not self.draw_pile:
                self.draw_pile, self.discards = self.discards, []
            if pile := self.draw_pile:
                cards.append(pile.pop(self.dice.below(len(pile))))
        return tuple(cards)

    def discard(self, cards: Iterable[Card]) -> None:
        self.discards += cards
