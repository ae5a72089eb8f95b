import pytest

from arena.tournament.compare.sprt import Sprt
from tests.tournament.simulations import comparisons


@pytest.mark.parametrize("repeats", [False, True])
def test_equal_bots_are_seldom_told_apart(repeats):
    verdicts, covered, _ = comparisons(150, 0.5, ties=0.2, repeats=repeats, margin=0.2)
    assert verdicts["even"] >= 0.95
    assert covered >= 0.95


@pytest.mark.parametrize(("win_rate", "right"), [(0.7, "better"), (0.3, "worse")])
def test_an_advantage_as_large_as_the_margin_is_seldom_missed(win_rate, right):
    verdicts, covered, _ = comparisons(150, win_rate, margin=0.2)
    assert verdicts[right] >= 0.975
    assert covered >= 0.95


@pytest.mark.parametrize(
    ("score", "verdict", "pairs"), [(1, "better", 8), (0, "worse", 8), (0.5, "even", 24)]
)
def test_scores_without_variance_end_it_but_not_at_once(score, verdict, pairs):
    test = Sprt(0.1)
    assert test.interval() == (0, 1)
    for _ in range(pairs):
        assert test.verdict() == "undecided"
        test.add(score)
    low, high = test.interval()
    assert test.verdict() == verdict
    assert low <= score <= high
    assert {"better": low > 0.5, "worse": high < 0.5, "even": 0.4 < low < high < 0.6}[verdict]
