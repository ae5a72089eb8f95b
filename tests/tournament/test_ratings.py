import math
import random

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.optimize import fsolve
from scipy.special import expit

from arena.tournament.ratings import head_to_head, rate
from arena.tournament.records import WinLossRecord, tournament_ranks
from tests.tournament.simulations import coverage, league, match


def by_name(names, matches):
    return {row.name: row for row in rate(names, matches)}


def test_head_to_head_counts_every_pair_in_a_group():
    records = head_to_head([match(a=1, b=1, c=3), match(c=1, a=2)])
    assert records["a", "b"] == records["b", "a"] == WinLossRecord(ties=1)
    assert records["a", "c"] == WinLossRecord(wins=1, losses=1)
    assert records["c", "b"] == WinLossRecord(losses=1)
    assert WinLossRecord(2, 1, 1).share == 0.625


def test_the_scale_is_elos_and_a_tie_is_half_a_win():
    a, b = rate(["a", "b"], [match(seed, a=1, b=1 + seed % 2) for seed in range(1000)])
    assert a.rating - b.rating == pytest.approx(400 * math.log10(3), abs=1)
    assert (a.rating + b.rating) / 2 == pytest.approx(1500, abs=0.1)
    assert (a.name, a.rank, a.matches, a.close_to_next) == ("a", 1, 1000, False)


def test_order_makes_no_difference():
    matches = league(np.random.default_rng(0), np.linspace(-1, 1, 5), seeds=3, seats=3)
    names = [f"b{number}" for number in range(5)]
    assert rate(names, matches) == rate(names[::-1], random.Random(0).sample(matches, len(matches)))


def test_perfect_records_are_finite_and_uncertain():
    standings = rate(["c", "b", "a"], [match(seed, a=1, b=2, c=3) for seed in range(30)])
    assert [(row.name, row.close_to_next) for row in standings] == [(name, False) for name in "abc"]
    assert all(
        0 < row.low < row.rating - 50 < row.rating + 50 < row.high < 3000 for row in standings
    )


def test_two_lucky_wins_tell_nobody_apart():
    assert rate(["a", "b"], [match(a=1, b=2), match(b=2, a=1)])[0].close_to_next


def test_bots_that_always_tie_share_a_rank():
    standings = rate(["b", "a"], [match(seed, a=1, b=1) for seed in range(5)])
    assert [(row.name, row.rank, row.rating) for row in standings] == [
        ("a", 1, 1500),
        ("b", 1, 1500),
    ]
    assert standings[0].close_to_next


def test_repeating_a_seed_adds_no_certainty():
    def width(matches):
        row = by_name(["a", "b"], matches)["a"]
        return row.high - row.low

    results = [{"a": 1, "b": 2}, {"a": 2, "b": 1}] * 100
    on_ten = width([match(number % 10, **result) for number, result in enumerate(results)])
    on_all = width([match(number, **result) for number, result in enumerate(results)])
    assert on_ten > 4 * on_all


def test_bots_that_never_met_or_never_played_are_not_told_apart():
    matches = [
        match(seed, **{x: 1, y: 1 + seed % 2}) for seed in range(20) for x, y in ("ab", "cd")
    ]
    rows = by_name(list("abcde"), [*matches, match(a=1, withdrawn=2)])
    assert rows["a"].rank == rows["c"].rank == 1 and rows["a"].close_to_next
    assert rows["e"].matches == 0 and rows["e"].low < rows["b"].low
    assert rate([], []) == []
    assert [row.rank for row in rate(["a", "b"], [])] == [1, 1]


def test_intervals_cover_known_strengths_about_as_often_as_they_claim():
    # Luck that lasts for a seed is what only the bootstrap can see.
    assert 0.9 <= coverage(12, entrants=8, seeds=12, seed_luck=0.5) < 1


@pytest.mark.parametrize(("seats", "duel_weight"), [(2, 1), (3, 0.75), (5, 0.5)])
def test_a_winner_among_equals_gets_the_rating_that_solves_the_model(seats, duel_weight):
    """`a` wins 8 matches, and all others tie for second place, so they have equal strengths.

    At the maximum of the likelihood, each bot's expected points equal its real points. With the
    imaginary bot at strength 0, that gives one equation for `a` and one for any other bot.
    """
    others = [f"b{number}" for number in range(1, seats)]
    duels = 8 * duel_weight

    def surplus(strengths):
        a, b = strengths
        upsets = duels * expit(b - a)
        return len(others) * upsets + 0.5 - expit(a), -upsets + 0.5 - expit(b)

    a, b = fsolve(surplus, (1, -1))
    matches = [match(seed, a=1, **dict.fromkeys(others, 2)) for seed in range(8)]
    first, second, *_ = rate(["a", *others], matches)
    assert first.rating - second.rating == pytest.approx(400 / math.log(10) * (a - b), abs=0.11)


def test_an_even_record_has_the_textbook_95_percent_interval():
    """The log-odds of n even duels have a standard error of 2 / sqrt(n). A rating gets half."""
    half_width = 1.96 * 400 / math.log(10) / math.sqrt(400)  # 17.0, and at 90% it would be 14.3
    # Every seed looks the same to the bootstrap, so only the model's variance remains.
    matches = [match(seed, a=a, b=3 - a) for seed in range(200) for a in (1, 2)]
    row = by_name(["a", "b"], matches)["a"]
    assert (row.low, row.high) == pytest.approx((1500 - half_width, 1500 + half_width), abs=0.1)


def test_identical_teams_are_rated_like_one_team_with_all_their_matches():
    def marked(one):
        seats = [replace(s, identical=("a", "z")) if s.name in "az" else s for s in one.seats]
        return replace(one, seats=tuple(seats))

    matches = [match(0, a=1, b=2), match(1, z=1, b=2), match(2, z=2, b=1), match(0, a=1, z=2)]
    a, z, b = rate(["a", "b", "z"], [marked(one) for one in matches])
    alone = rate(["a", "b"], [match(0, a=1, b=2), match(1, a=1, b=2), match(2, a=2, b=1)])
    assert [(row.rank, row.rating, row.low) for row in (a, z, b)] == [
        (row.rank, row.rating, row.low) for row in (alone[0], *alone)
    ]


@pytest.mark.parametrize(
    ("game_ranks", "forfeits", "expected"),
    [
        ([1, 2], [True, False], [2, 1]),
        ([1, 2], [True, True], [1, 1]),
        ([1, 2, 2, 4, 5], [True, False, False, True, False], [4, 1, 1, 4, 3]),
    ],
)
def test_forfeits_share_the_last_rank(game_ranks, forfeits, expected):
    assert tournament_ranks(game_ranks, forfeits) == expected


def test_a_forfeit_is_a_loss_even_against_a_forfeit():
    tie = match(a=1, b=1)
    both = replace(tie, seats=tuple(replace(seat, forfeit=True) for seat in tie.seats))
    assert set(head_to_head([both]).values()) == {WinLossRecord(losses=1)}
