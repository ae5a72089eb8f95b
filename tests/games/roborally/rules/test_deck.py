"""The shuffle, and the streams of chance."""

import pytest

from arena.core.dice import Dice
from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.rules.deck import Deck, JavaRandom
from tests.games.roborally.game_helpers import answer, start

COURSE = "_ _ _ | SP1 CP1 SP2 | _ _ _"


@pytest.mark.parametrize(
    ("seed", "printed_by_java"),
    [
        (42, [50, 3, 0, 0, 662969970, 595021505, 196118093, 3]),
        (-7, [46, 57, 0, 4, 314447087, 677675436, 184135245, 6]),
        (9223372036854775807, [17, 28, 0, 10, 894294477, 857465478, 121412731, 5]),
    ],
)
def test_java_random_gives_javas_numbers(seed, printed_by_java):
    dice = JavaRandom(seed)
    bounds = (84, 64, 1, 83, 2**30 + 1, 2**30 + 1, 2**30 + 1, 7)
    assert [dice.below(bound) for bound in bounds] == printed_by_java


def test_discards_return_only_when_the_pile_runs_out():
    deck = Deck(Dice(1))
    first = deck.draw(80)
    deck.discard(first[:10])
    rest = deck.draw(4)
    assert (sorted(first + rest), len(deck.discards)) == (sorted(CARDS), 10)
    assert sorted(deck.draw(10)) == sorted(first[:10])


def first_hands(seed, is_answered=True, **settings):
    state = start(COURSE, 2, seed, **settings)
    answer(state) if is_answered else state.play({})
    return state.frame().hands


@pytest.mark.parametrize("deck_seed", [None, 5])
def test_random_answers_leave_the_deck_alone(deck_seed):
    assert first_hands(1, deck_seed=deck_seed) == first_hands(1, False, deck_seed=deck_seed)


def test_without_a_deck_seed_the_match_shuffles():
    assert first_hands(1) != first_hands(2)


def test_a_deck_seed_also_fixes_the_random_answers():
    def frames(seed, deck_seed):
        state = start(COURSE, 2, seed, deck_seed=deck_seed)
        return [state.play({}) and state.frame() for _ in range(4)]

    assert frames(1, 0) == frames(2, 0) != frames(1, 1)
