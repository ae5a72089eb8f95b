"""The intervals and estimates behind the warning of thin evidence, against known numbers."""

import dataclasses
import math

import pytest

from arena.tournament.course.spec import Rule, quick_course
from arena.tournament.records import (
    Entry,
    MatchRecord,
    Rating,
    SeatRecord,
    Snapshot,
    Team,
    WinLossRecord,
)
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.review.evidence import Share, evidence_warnings

WIN, LOSS = WinLossRecord(wins=1), WinLossRecord(losses=1)
BEATS = Rule("beats", 1, reference="greedy", share=0.7)


def warnings(rule, seeds, wins, ratings=None):
    """Each team wins both matches against greedy on its first `wins` seeds, and no others."""
    [contest] = quick_course("robotrace", ["greedy", "random"], print).contests
    entries = [Entry(name, Snapshot(name, ""), Team(name)) for name in wins]
    entries.append(Entry("greedy", Snapshot("", ""), None))
    matches = [
        MatchRecord("", "league", seed, "", (seat(team, seed < won), seat("greedy", seed >= won)))
        for team, won in wins.items()
        for seed in [*range(seeds)] * 2
    ]
    ratings = ratings or [Rating(one.name, 1, 0, 0, 0, 1, False) for one in entries]
    contest = dataclasses.replace(contest, grading=[rule])
    return list(evidence_warnings(ContestResult(contest, entries, matches, ratings, [])))


def seat(name, has_won):
    return SeatRecord(name, 1 if has_won else 2, 0, {}, 1, 0, 0)


def test_wilsons_interval_for_81_of_263():
    assert Share(81 / 263, 263, 263).interval() == pytest.approx((0.2553, 0.3662), abs=5e-5)


def test_matches_that_end_alike_on_a_seed_count_as_one():
    alike = [WinLossRecord(wins=2)] * 16 + [WinLossRecord(losses=2)] * 4
    mixed = [WinLossRecord(wins=2)] * 12 + [WinLossRecord(1, 0, 1)] * 8
    assert Share.of(alike) == (0.8, 20, 20)
    assert Share.of(mixed) == (0.8, 20, 40)


def test_the_seeds_needed_bring_the_interval_to_the_threshold():
    needed = Share.of([WIN] * 16 + [LOSS] * 4).seeds_needed(0.7)
    assert needed == pytest.approx(80.67, abs=0.01)  # 1.96² * 0.7 * 0.3 / 0.1²
    assert Share(0.8, 81, needed).interval()[0] == pytest.approx(0.7)
    assert Share(0.7, 20, 20).seeds_needed(0.7) == math.inf


def test_one_warning_names_the_teams_near_the_share_and_the_matches_that_settle_it():
    [warning] = warnings(BEATS, 20, {"near": 16, "on": 14, "clear": 20, "far": 2})
    assert warning.problem.endswith("2 teams: near, on.")
    assert "'matches: 1620' would settle this for 1 team" in warning.remedy  # 81 seeds, 10 pairs
    assert warning.details[0].startswith("near: 80% (58% to 92%) on 20 seeds")
    assert "No sensible number" in warning.details[1]


def test_even_a_clear_verdict_needs_ten_seeds():
    [warning] = warnings(BEATS, 9, {"far": 0})
    assert "'matches: 20'" in warning.remedy
    assert not warnings(BEATS, 10, {"far": 0})


def test_a_rank_rule_is_doubtful_only_where_its_boundary_parts_close_teams():
    ratings = [
        Rating(name, rank, rating, rating - 50, rating + 50, 40, name == "b")
        for rank, (name, rating) in enumerate({"a": 1800, "b": 1525, "c": 1500}.items(), 1)
    ]
    wins = dict.fromkeys("abc", 0)
    assert not warnings(Rule("rank", 1, rank=1), 20, wins, ratings)
    [warning] = warnings(Rule("rank", 1, rank=2), 20, wins, ratings)
    assert warning.problem.endswith("2 teams: b, c.")
    assert warning.remedy.split("'")[1] in ("matches: 960", "matches: 961")  # 120 * 2 * 50² / 25²
