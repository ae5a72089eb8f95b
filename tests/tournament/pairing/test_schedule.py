import itertools
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.tournament.pairing.knockout import planned_matches, play_knockout
from arena.tournament.pairing.schedule import Scheduler, round_robin
from arena.tournament.pairing.swiss import first_round, play_swiss
from arena.tournament.records import MatchRecord, SeatRecord

SCHEDULER = Scheduler(1, "contest", maps=1)


def bot_names(size):
    return [f"bot{number:03}" for number in range(size)]


def appearances(groups):
    return Counter(itertools.chain(*groups))


def meetings(groups):
    return Counter(pair for group in groups for pair in itertools.combinations(group, 2))


def group_of(match):
    return tuple(sorted(seat.name for seat in match.seats))


def fake_play(rank=lambda name, scheduled: sorted(scheduled.names).index(name) + 1):
    """By default the alphabet decides."""

    def record(scheduled):
        seats = [
            SeatRecord(name, rank(name, scheduled), 0, {}, 1, 0, 0) for name in scheduled.names
        ]
        return MatchRecord("", scheduled.stage, scheduled.seed, "", tuple(seats))

    return lambda schedule: list(map(record, schedule))


@given(st.integers(2, 14), st.integers(2, 5), st.integers(1, 150), st.integers(1, 3))
def test_everyone_has_every_seat_and_map_equally_often(size, seats, matches, maps):
    names, seats, scheduler = bot_names(size), min(seats, size), Scheduler(1, "contest", maps)
    groups = round_robin(names, seats, matches, scheduler)
    schedule = list(
        scheduler.schedule(groups, range(scheduler.rotations(matches, len(groups) * seats)))
    )
    assert len(set(schedule)) == len(schedule) >= matches
    places = Counter((*place, one.map) for one in schedule for place in enumerate(one.names))
    assert len(places) == size * seats * maps
    assert len(set(places.values())) == 1
    for seed, count in Counter(one.seed for one in schedule).items():
        assert count == len({one.names[0] for one in schedule if one.seed == seed}) == seats

    linked = {names[0]}
    for _ in names:
        linked = linked.union(*(group for group in groups if linked & set(group)))
    assert linked == set(names)
    assert round_robin(names[::-1], seats, matches, scheduler, earlier=groups) == groups


@pytest.mark.parametrize(("size", "asked", "played"), [(3, 1, 6), (4, 13, 24), (100, 2000, 2000)])
def test_matches_are_rounded_up_no_further_than_balance_needs(size, asked, played):
    groups = round_robin(bot_names(size), 2, asked, SCHEDULER)
    assert 2 * len(groups) * SCHEDULER.rotations(asked, 2 * len(groups)) == played


def test_larger_groups_spread_the_opponents():
    met = meetings(round_robin(bot_names(25), 4, 400, SCHEDULER))  # two meetings a pair, on average
    assert len(met) == math.comb(25, 2)
    assert max(met.values()) <= 3


@pytest.mark.parametrize("seats", [2, 4])
def test_a_late_entry_adds_only_groups_of_its_own(seats):
    before = round_robin(bot_names(20), seats, 200, SCHEDULER)
    after = round_robin([*bot_names(20), "late"], seats, 200, SCHEDULER, before)
    assert set(before) < set(after)
    assert all("late" in group for group in set(after) - set(before))
    assert max(appearances(after).values()) - min(appearances(after).values()) <= 2


def test_the_opponents_of_a_withdrawn_entry_get_others():
    before = round_robin(bot_names(20), 2, 80, SCHEDULER)
    after = round_robin(bot_names(19), 2, 80, SCHEDULER, before)
    assert {group for group in before if "bot019" not in group} < set(after)
    assert set(appearances(after)) == set(bot_names(19))
    assert min(appearances(after).values()) >= 4


@pytest.mark.parametrize("seats", [2, 3])
def test_everyone_meets_a_reference_on_the_same_seeds(seats):
    scheduler = Scheduler(1, "contest", 1, frozenset(["greedy"]))
    groups = round_robin([*bot_names(30), "greedy"], seats, 60, scheduler)
    against = [one for one in scheduler.schedule(groups, range(2)) if "greedy" in one.names]
    seeds = {frozenset(one.seed for one in against if name in one.names) for name in bot_names(30)}
    assert [len(each) for each in seeds] == [2]


@pytest.mark.parametrize(("size", "seats", "rounds"), [(8, 2, 5), (9, 2, 5), (6, 2, 3), (20, 3, 3)])
def test_swiss_has_no_rematch_and_shares_out_the_byes(size, seats, rounds):
    names = bot_names(size)
    matches = play_swiss(
        names, first_round(names, seats, SCHEDULER), rounds, 1, SCHEDULER, fake_play()
    )
    groups = [group_of(match) for match in matches[::seats]]
    assert len(groups) == rounds * (size // seats)
    assert set(meetings(groups).values()) == {1}
    assert min(appearances(groups)[name] for name in names) >= rounds - 1


def test_swiss_seats_winners_with_winners():
    first = first_round(bot_names(16), 2, SCHEDULER)
    winners = {min(group) for group in first}
    second = play_swiss(bot_names(16), first, 2, 1, SCHEDULER, fake_play())[16:]
    assert Counter(len(winners & set(group_of(match))) for match in second) == {0: 8, 2: 8}


def test_swiss_goes_on_when_only_rematches_are_left():
    matches = play_swiss(
        bot_names(4), first_round(bot_names(4), 2, SCHEDULER), 6, 1, SCHEDULER, fake_play()
    )
    assert list(meetings(map(group_of, matches)).values()) == [4] * 6
    assert len({match.seed for match in matches}) == 12


def test_more_rotations_keep_the_swiss_matches_already_played():
    first = first_round(bot_names(8), 2, SCHEDULER)
    few, more = (
        play_swiss(bot_names(8), first, 3, rotations, SCHEDULER, fake_play())
        for rotations in (1, 2)
    )
    assert all(match in more for match in few)


def test_late_entries_leave_the_first_swiss_round_as_it_was():
    before = first_round(bot_names(10), 2, SCHEDULER)
    assert first_round([*bot_names(10), "a", "z"], 2, SCHEDULER, before) == [*before, ("a", "z")]


def test_the_best_get_the_byes_and_meet_last():
    pairings, matches = play_knockout(list("abcdef"), SCHEDULER, fake_play())
    assert [(pairing.stage, "".join(pairing.names), pairing.winner) for pairing in pairings] == [
        *(("quarter-final", names, names[0]) for names in ("a", "de", "b", "cf")),
        *(("semi-final", names, names[0]) for names in ("ad", "bc")),
        ("final", "ab", "a"),
    ]
    assert len(matches) == planned_matches(6, SCHEDULER) == 30


def test_the_leagues_last_can_win_the_final():
    pairings, _ = play_knockout(list("dcba"), SCHEDULER, fake_play())
    assert (pairings[-1].names, pairings[-1].points, pairings[-1].winner) == (
        ("b", "a"),
        (0, 6),
        "a",
    )


def test_a_tied_pairing_is_extended_and_then_goes_to_the_better_in_the_league():
    first_seat_wins = fake_play(lambda name, scheduled: scheduled.names.index(name) + 1)
    [pairing], matches = play_knockout(["z", "a"], SCHEDULER, first_seat_wins)
    assert (pairing.points, pairing.winner) == ((9, 9), "z")
    assert len({match.seed for match in matches}) == 9
