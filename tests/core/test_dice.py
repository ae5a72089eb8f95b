from collections import Counter

from arena.core.dice import Dice, reserve_rolls


def rolls(dice):
    return [dice.below(1000) for _ in range(5)]


def test_the_stream_never_changes():
    """Saved replays verify only as long as this holds."""
    assert rolls(Dice(1, "rules")) == [591, 565, 955, 435, 113]


def test_seeds_and_purposes_give_streams_of_their_own():
    streams = [Dice(1), Dice(11), Dice(1, 1), Dice(1, "map"), Dice(1, 1, 11), Dice(1, 11, 1)]
    assert len({tuple(rolls(dice)) for dice in streams}) == len(streams)


def test_a_clone_goes_on_from_the_same_place_by_itself():
    dice = Dice(1)
    first = rolls(dice)
    twin = dice.clone()
    assert rolls(dice) == rolls(twin) != first


def test_reserved_rolls_are_used_up_whether_or_not_they_are_read():
    dice, plain = Dice(1), Dice(1)
    aside = reserve_rolls(dice, 1000, 5)
    first = rolls(plain)
    assert rolls(dice) == rolls(plain)
    assert list(aside) == first


def test_every_choice_and_every_order_is_equally_likely():
    dice, orders = Dice(1), Counter()
    choices = Counter(dice.choice("abcdef") for _ in range(3000))
    for _ in range(3000):
        items = [1, 2, 3]
        dice.shuffle(items)
        orders[tuple(items)] += 1
    for counts in (choices, orders):
        assert len(counts) == 6
        assert all(440 < count < 560 for count in counts.values())
