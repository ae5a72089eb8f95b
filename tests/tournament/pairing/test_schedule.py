import itertools
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.tournament.pairing.knockout import planned_matches, play_knockout
from arena.tournament.pairing.schedule import Dealer, round_robin
from arena.tournament.pairing.swiss import first_round, play_swiss
from arena.tournament.records import MatchRecord, SeatRecord

DEALER = Dealer(1, "contest", maps=1)


def field(size):
    return [f"bot{number:03}" for number in range(size)]


def appearances(tables):
    return Counter(itertools.chain(*tables))


def meetings(tables):
    return Counter(pair for table in tables for pair in itertools.combinations(table, 2))


def table_of(match):
    return tuple(sorted(seat.name for seat in match.seats))


def referee(rank=lambda name, fixture: sorted(fixture.names).index(name) + 1):
    """By default the alphabet decides."""

    def record(fixture):
        seats = [SeatRecord(name, rank(name, fixture), 0, {}, 1, 0, 0) for name in fixture.names]
        return MatchRecord("", fixture.stage, fixture.seed, "", tuple(seats))

    return lambda fixtures: list(map(record, fixtures))


@given(st.integers(2, 14), st.integers(2, 5), st.integers(1, 150), st.integers(1, 3))
def test_everyone_has_every_seat_and_map_equally_often(size, seats, matches, maps):
    names, seats, dealer = field(size), min(seats, size), Dealer(1, "contest", maps)
    tables = round_robin(names, seats, matches, dealer)
    fixtures = list(dealer.fixtures(tables, range(dealer.laps(matches, len(tables) * seats))))
    assert len(set(fixtures)) == len(fixtures) >= matches
    places = Counter((*place, one.map) for one in fixtures for place in enumerate(one.names))
    assert len(places) == size * seats * maps
    assert len(set(places.values())) == 1
    for seed, count in Counter(one.seed for one in fixtures).items():
        assert count == len({one.names[0] for one in fixtures if one.seed == seed}) == seats

    linked = {names[0]}
    for _ in names:
        linked = linked.union(*(table for table in tables if linked & set(table)))
    assert linked == set(names)
    assert round_robin(names[::-1], seats, matches, dealer, earlier=tables) == tables


@pytest.mark.parametrize(("size", "asked", "played"), [(3, 1, 6), (4, 13, 24), (100, 2000, 2000)])
def test_matches_are_rounded_up_no_further_than_balance_needs(size, asked, played):
    tables = round_robin(field(size), 2, asked, DEALER)
    assert 2 * len(tables) * DEALER.laps(asked, 2 * len(tables)) == played


def test_larger_tables_spread_the_opponents():
    met = meetings(round_robin(field(25), 4, 400, DEALER))  # two meetings a pair, on average
    assert len(met) == math.comb(25, 2)
    assert max(met.values()) <= 3


@pytest.mark.parametrize("seats", [2, 4])
def test_a_late_entry_adds_only_tables_of_its_own(seats):
    before = round_robin(field(20), seats, 200, DEALER)
    after = round_robin([*field(20), "late"], seats, 200, DEALER, before)
    assert set(before) < set(after)
    assert all("late" in table for table in set(after) - set(before))
    assert max(appearances(after).values()) - min(appearances(after).values()) <= 2


def test_the_opponents_of_a_withdrawn_entry_get_others():
    before = round_robin(field(20), 2, 80, DEALER)
    after = round_robin(field(19), 2, 80, DEALER, before)
    assert {table for table in before if "bot019" not in table} < set(after)
    assert set(appearances(after)) == set(field(19))
    assert min(appearances(after).values()) >= 4


@pytest.mark.parametrize("seats", [2, 3])
def test_everyone_meets_a_reference_on_the_same_seeds(seats):
    dealer = Dealer(1, "contest", 1, frozenset(["greedy"]))
    tables = round_robin([*field(30), "greedy"], seats, 60, dealer)
    against = [one for one in dealer.fixtures(tables, range(2)) if "greedy" in one.names]
    seeds = {frozenset(one.seed for one in against if name in one.names) for name in field(30)}
    assert [len(each) for each in seeds] == [2]


@pytest.mark.parametrize(("size", "seats", "rounds"), [(8, 2, 5), (9, 2, 5), (6, 2, 3), (20, 3, 3)])
def test_swiss_has_no_rematch_and_shares_out_the_byes(size, seats, rounds):
    names = field(size)
    matches = play_swiss(names, first_round(names, seats, DEALER), rounds, 1, DEALER, referee())
    tables = [table_of(match) for match in matches[::seats]]
    assert len(tables) == rounds * (size // seats)
    assert set(meetings(tables).values()) == {1}
    assert min(appearances(tables)[name] for name in names) >= rounds - 1


def test_swiss_seats_winners_with_winners():
    first = first_round(field(16), 2, DEALER)
    winners = {min(table) for table in first}
    second = play_swiss(field(16), first, 2, 1, DEALER, referee())[16:]
    assert Counter(len(winners & set(table_of(match))) for match in second) == {0: 8, 2: 8}


def test_swiss_goes_on_when_only_rematches_are_left():
    matches = play_swiss(field(4), first_round(field(4), 2, DEALER), 6, 1, DEALER, referee())
    assert list(meetings(map(table_of, matches)).values()) == [4] * 6
    assert len({match.seed for match in matches}) == 12


def test_more_laps_keep_the_swiss_matches_already_played():
    first = first_round(field(8), 2, DEALER)
    few, more = (play_swiss(field(8), first, 3, laps, DEALER, referee()) for laps in (1, 2))
    assert all(match in more for match in few)


def test_late_entries_leave_the_first_swiss_round_as_it_was():
    before = first_round(field(10), 2, DEALER)
    assert first_round([*field(10), "a", "z"], 2, DEALER, before) == [*before, ("a", "z")]


def test_the_best_get_the_byes_and_meet_last():
    ties, matches = play_knockout(list("abcdef"), DEALER, referee())
    assert [(tie.stage, "".join(tie.names), tie.winner) for tie in ties] == [
        *(("quarter-final", names, names[0]) for names in ("a", "de", "b", "cf")),
        *(("semi-final", names, names[0]) for names in ("ad", "bc")),
        ("final", "ab", "a"),
    ]
    assert len(matches) == planned_matches(6, DEALER) == 30


def test_the_leagues_last_can_win_the_final():
    ties, _ = play_knockout(list("dcba"), DEALER, referee())
    assert (ties[-1].names, ties[-1].points, ties[-1].winner) == (("b", "a"), (0, 6), "a")


def test_a_level_tie_is_extended_and_then_goes_to_the_better_in_the_league():
    first_seat_wins = referee(lambda name, fixture: fixture.names.index(name) + 1)
    [tie], matches = play_knockout(["z", "a"], DEALER, first_seat_wins)
    assert (tie.points, tie.winner) == ((9, 9), "z")
    assert len({match.seed for match in matches}) == 9
