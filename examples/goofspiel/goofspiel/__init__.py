"""Goofspiel: everyone bids a card for each prize, and can spend each card only once."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path

from msgspec import Struct

from arena.authoring import Dice, Game, GameBox, Settings, Standing, State, ranks, setting


@dataclasses.dataclass(frozen=True, kw_only=True)
class GoofSettings(Settings):
    rounds: int = setting(13, "cards in a hand, and prizes", least=1, most=100)
    carry_over: bool = setting(False, "a prize that nobody wins is added to the next")


class View(Struct):
    """All that a seat may see. It answers with a card of its hand."""

    seat: int
    prize: int
    to_come: list[int]  # sorted, since their order is the game's one secret
    hands: list[list[int]]
    scores: list[int]


class Sale(Struct):
    prize: int
    bids: list[int]
    winner: int | None


class Auction(State[View, int]):
    def __init__(self, settings: GoofSettings, seats: int, dice: Dice) -> None:
        self.settings = settings
        cards = range(1, settings.rounds + 1)
        self.hands = [list(cards) for _ in range(seats)]
        self.scores = [0] * seats
        self.prizes = list(cards)
        dice.shuffle(self.prizes)

    @property
    def round(self) -> int:
        return self.settings.rounds - max(0, len(self.prizes) - 1)

    def requests(self) -> dict[int, View]:
        if not self.prizes:
            return {}
        prize, *to_come = self.prizes
        hands, scores = [hand.copy() for hand in self.hands], self.scores.copy()
        seats = range(len(hands))
        return {seat: View(seat, prize, sorted(to_come), hands, scores) for seat in seats}

    def play(self, answers: Mapping[int, int | None]) -> list[Sale]:
        prize = self.prizes.pop(0)
        bids = [self._spend(seat, answers.get(seat)) for seat in range(len(self.hands))]
        winner = bids.index(max(bids)) if bids.count(max(bids)) == 1 else None
        if winner is not None:
            self.scores[winner] += prize
        elif self.settings.carry_over and self.prizes:
            self.prizes[0] += prize
        return [Sale(prize, bids, winner)]

    def _spend(self, seat: int, card: int | None) -> int:
        """A seat that names no card of its hand bids its lowest."""
        hand = self.hands[seat]
        return hand.pop(hand.index(card) if card in hand else 0)

    def frame(self) -> object:
        hands = [hand.copy() for hand in self.hands]
        return {"scores": self.scores.copy(), "hands": hands, "prizes": self.prizes.copy()}

    def standings(self) -> list[Standing]:
        places = zip(ranks(self.scores), self.scores, strict=True)
        return [Standing(rank, score, {}) for rank, score in places]


class Goofspiel(Game[GoofSettings]):
    name = "goofspiel"
    summary = "Bid your cards for prizes. The single highest bid wins."
    score_name = "points"
    seats = range(2, 7)
    request_type = View
    answer_type = int
    settings_type = GoofSettings

    def start(self, settings: GoofSettings, map_text: str, seats: int, dice: Dice) -> Auction:
        return Auction(settings, seats, dice)


_BOTS = Path(__file__).parent / "bots"

BOX = GameBox(
    game=Goofspiel(),
    bots={"random": _BOTS / "random_card.py", "greedy": _BOTS / "greedy.py"},
)
