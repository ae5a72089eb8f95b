"""Bids its best card for the best prize, its second best for the second best, and so on."""

from goofspiel import View


class Greedy:
    def decide(self, view: View) -> int:
        lesser_prizes = sum(prize < view.prize for prize in view.to_come)
        return view.hands[view.seat][lesser_prizes]


players = [Greedy()]
