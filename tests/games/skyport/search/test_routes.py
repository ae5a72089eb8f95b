"""The geometry that bots are given: distances, paths and the reach of weapons."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.games.skyport.bot import (
    DAMAGE,
    DIRECTIONS,
    RANGE,
    Droid,
    Laser,
    Mortar,
    PlayerView,
    Situation,
    distance,
    find,
    is_enterable,
    neighbours,
    paths,
    reach,
    step,
    with_bonus,
)

OPEN = ("G" * 15,) * 15
CENTRE = (7, 7)
SIZE = 5

quick = settings(max_examples=25, derandomize=True, deadline=None)
rows = st.text(st.sampled_from("GGGGGRECSVO"), min_size=SIZE, max_size=SIZE)
boards = st.tuples(*[rows] * SIZE).filter(lambda tiles: is_enterable(tiles, (2, 1)))


def test_on_open_ground_a_path_is_as_long_as_the_distance():
    ways = paths(OPEN, CENTRE)
    assert len(ways) == 15 * 15
    assert all(len(way) == distance(CENTRE, place) for place, way in ways.items())


@quick
@given(boards, st.sets(st.tuples(st.integers(0, 4), st.integers(2, 4)), max_size=3))
def test_paths_are_legal_shortest_and_complete(tiles, blocked):
    ways = paths(tiles, (2, 1), blocked)
    free = set(find(tiles, "GREC")) - blocked
    for place, way in ways.items():
        walk = list(itertools.accumulate(way, step, initial=(2, 1)))
        assert walk[-1] == place
        assert free.issuperset(walk)
        assert all(len(ways[near]) <= len(way) + 1 for near in neighbours(place) if near in free)
    assert list(ways.values()) == sorted(ways.values(), key=len)
    near = {place: way for place, way in ways.items() if len(way) <= 2}
    assert paths(tiles, (2, 1), blocked, 2) == near


@pytest.mark.parametrize(
    ("weapon", "sizes"),
    [("laser", [30, 36, 42]), ("mortar", [19, 37, 61]), ("droid", [37, 61, 91])],
)
def test_reach_on_open_ground(weapon, sizes):
    assert [len(reach(OPEN, CENTRE, weapon, level)) for level in (1, 2, 3)] == sizes


@pytest.mark.parametrize("weapon", RANGE)
def test_nothing_is_in_reach_from_a_spawn(weapon):
    assert reach(("SG", "GG"), (0, 0), weapon, 3) == {}


EVERY_ATTACK = {
    "laser": [Laser(direction) for direction in DIRECTIONS],
    "mortar": [Mortar(offset) for offset in itertools.product(range(-3, 4), repeat=2)],
    "droid": [Droid(way) for n in (1, 2, 3) for way in itertools.product(DIRECTIONS, repeat=n)],
}


@pytest.mark.parametrize("weapon", RANGE)
@settings(quick, max_examples=4)
@given(tiles=boards)
def test_reach_is_exactly_what_the_rules_can_hit_directly(weapon, tiles):
    places = [place for place in find(tiles, "GRECS") if place != (2, 1)]
    players = [
        PlayerView(seat, at, 100, 0, {weapon: 1}) for seat, at in enumerate([(2, 1), *places])
    ]
    situation = Situation(tiles=tiles, players=tuple(players))
    health = 100 - with_bonus(DAMAGE[weapon][1], 2)

    def hit(attack):
        return {one.position for one in situation.after([attack]).players if one.health == health}

    shots = reach(tiles, (2, 1), weapon, 1)
    assert all(place in hit(attack) for place, attack in shots.items())
    assert set().union(*map(hit, EVERY_ATTACK[weapon])) <= set(shots)
