import math
import random

import numpy as np
import pytest

from arena.tournament.ratings import head_to_head, rate
from arena.tournament.records import WinLossRecord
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
