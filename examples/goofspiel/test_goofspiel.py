from arena.authoring import Dice
from arena.contract import GameContract
from goofspiel import Auction, GoofSettings, Sale


class TestGoofspiel(GameContract):
    game = "goofspiel"
    seats = 3

    def random_answer(self, request, chance):
        return chance.choice([*request.hands[request.seat], 0, None])

    def change_hidden(self, state, seat, chance):
        state.prizes[1:] = chance.sample(state.prizes[1:], len(state.prizes) - 1)


def test_a_tied_prize_carries_over_and_a_spent_card_counts_as_the_lowest():
    auction = Auction(GoofSettings(rounds=3, carry_over=True), 2, Dice(0))
    auction.prizes = [2, 3, 1]
    assert auction.play({0: 3, 1: 3}) == [Sale(2, [3, 3], None)]
    assert auction.play({0: 3, 1: 2}) == [Sale(5, [1, 2], 1)]
    assert auction.scores == [0, 5]
