"""Fills one register at a time with the card that looks best. It does not look round walls."""

from collections import Counter

from arena.games.roborally.bot import OFFSETS, Bot, Card, Position, Situation


class Greedy(Bot):
    name = "greedy"

    def __init__(self) -> None:
        self.visits: Counter[tuple[int, Position | None]] = Counter()

    def program(self, situation: Situation) -> list[Card]:
        cards = []
        while situation.picks:
            outcomes = {card: situation.after([card]) for card in situation.hand}
            card, situation = max(outcomes.items(), key=lambda outcome: self.promise(outcome[1]))
            cards.append(card)
            self.visits[situation.me.progress, situation.me.position] += 1
        return cards

    def promise(self, situation: Situation) -> tuple[int, float]:
        me = situation.me
        if me.position is None or me.facing is None:  # it has arrived, or is destroyed
            return (me.progress if me.status == "arrived" else -1), 0
        (x, y), (dx, dy), (to_x, to_y) = me.position, OFFSETS[me.facing], situation.target
        # Measuring from the robot's nose makes it worth a card to turn towards the target.
        distance = abs(x + 0.4 * dx - to_x) + abs(y + 0.4 * dy - to_y)
        # A field that it has been on looks farther away, which gets it out of corners.
        return me.progress, -distance - 0.3 * self.visits[me.progress, me.position]


players = [Greedy()]
