import itertools
from collections import Counter

import pytest

from arena.tournament.pairing.adaptive import next_rotations
from arena.tournament.pairing.schedule import Scheduler
from tests.tournament.simulations import match

SCHEDULER = Scheduler(1, "game", 2, frozenset(["smart"]))
RATINGS = {"smart": 1500, "a": 1500, "b": 1520, "c": 1480, "far": 2600}


def played(rotations):
    return [match(m.seed, **dict.fromkeys(m.names, 1)) for r in rotations for m in r.matches]


@pytest.mark.parametrize("seats", [2, 3])
def test_it_ends_when_more_would_tell_nothing_and_every_bot_has_had_every_seat_equally(seats):
    rotations = list(itertools.islice(next_rotations(RATINGS, [], seats, SCHEDULER), 500))
    assert 20 < len(rotations) < 500
    assert list(next_rotations(RATINGS, played(rotations), seats, SCHEDULER)) == []
    taken = Counter(pair for r in rotations for m in r.matches for pair in enumerate(m.names))
    assert all(len({taken[seat, name] for seat in range(seats)}) == 1 for name in RATINGS)
    assert len({r.matches[0].seed for r in rotations}) == len(rotations)


def test_close_bots_meet_most_and_each_pair_takes_the_maps_in_turn():
    firsts = [one.matches[0] for one in next_rotations(RATINGS, [], 2, SCHEDULER)]
    pairs = Counter(frozenset(one.names) for one in firsts)
    assert pairs[frozenset("ab")] > pairs[frozenset(["a", "far"])]
    for pair, count in pairs.items():
        assert abs(2 * sum(one.map for one in firsts if set(one.names) == pair) - count) <= 1


def test_a_new_bot_plays_first_and_starts_against_the_reference_bots():
    before = played(itertools.islice(next_rotations(RATINGS, [], 2, SCHEDULER), 15))
    rotations = list(next_rotations(RATINGS | {"new": 1500}, before, 2, SCHEDULER))
    assert set(rotations[0].matches[0].names) == {"new", "smart"}
    assert [one.is_for_new_bot for one in rotations[:4]] == [True, True, True, False]
    assert all("new" in one.matches[0].names for one in rotations[:3])


def test_too_few_bots_or_only_reference_bots_play_nothing():
    assert list(next_rotations({"a": 1500, "b": 1500}, [], 3, SCHEDULER)) == []
    references = SCHEDULER._replace(references=frozenset("ab"))
    assert list(next_rotations({"a": 1500, "b": 1500}, [], 2, references)) == []
