"""Bids any card."""

import random

from goofspiel import View


class RandomCard:
    def decide(self, view: View) -> int:
        return random.choice(view.hands[view.seat])


players = [RandomCard()]
