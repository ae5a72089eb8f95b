"""Set-up, pots and the result, and the invariants of every match."""

import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.games.robotrace.model.events import Damaged, PotsPlaced
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.rules.game import RobotRace
from tests.games.robotrace.boards import drive, race_on, robot
from tests.games.robotrace.contract import random_answer


def start(picture, seats, seed=0, **settings):
    map_text = "\n".join(picture.split())
    return RobotRace().start(RaceSettings(**settings), map_text, seats, Dice(seed))


def test_set_up_fills_a_board_that_just_fits():
    frame = start(".#. ..#", 2, max_num_gold_pots=2).frame()
    fields = [thing[:2] for thing in frame.robots + frame.pots]
    assert sorted(fields) == [(0, 0), (0, 1), (1, 1), (2, 0)]
    assert [one[2:] for one in frame.robots] == [(100, 99)] * 2
    assert [pot[2] for pot in frame.pots] == [100] * 2
    assert frame.pot_timer == 20


def test_set_up_draws_uniformly():
    frames = [start(".#. ..#", 1, seed).frame() for seed in range(400)]
    for things in ([f.robots[0] for f in frames], [f.pots[0] for f in frames]):
        counts = Counter(thing[:2] for thing in things)
        assert len(counts) == 4
        assert all(70 < count < 130 for count in counts.values())


def test_a_board_that_is_too_small_is_refused():
    with pytest.raises(InputError, match="3 empty fields, too few for 3 robots and 1 pot"):
        start(".#. .##", 3)


def test_the_last_free_field_of_a_large_board_is_found():
    frame = start("." + "#" * 998 + ".", 1).frame()
    assert {frame.robots[0][0], frame.pots[0][0]} == {0, 999}


def test_forty_robots_play():
    race, chance = start(("." * 10 + " ") * 10, 40, rounds=5), random.Random(0)
    while requests := race.requests():
        race.play({seat: random_answer(ask, chance) for seat, ask in requests.items()})
    assert race.round == 5
    assert len({one[:2] for one in race.frame().robots}) == 40


def test_round_one_shows_100_gold_and_timer_19():
    race = start("....", 1)
    race.play({})
    seen = race.requests()[0]
    assert (seen.round, seen.me[4], seen.pot_timer) == (1, 100, 19)


def test_most_gold_wins_and_equal_gold_shares_a_rank():
    race = race_on("A.B.C$.D")
    drive(race, "", "", "right", "right")
    assert race.standings() == [
        (2, 100, {"pots": 0, "crashes": 0}),
        (2, 100, {"pots": 0, "crashes": 0}),
        (1, 201, {"pots": 1, "crashes": 0}),
        (4, 99, {"pots": 0, "crashes": 1}),
    ]


def test_a_new_pot_takes_the_first_of_seven_draws_that_is_farthest_from_the_robots():
    world = race_on("A.........B ...........").world
    draws = [(1, 0), (9, 0), (6, 1), (2, 0), (4, 0), (6, 0), (3, 0), (5, 0)]
    world.draw_free_field = lambda avoid: draws.pop(0)
    assert world.draw_pot_field(()) == (6, 1)
    assert draws == [(5, 0)]


def test_a_new_pot_keeps_away_from_where_the_robot_has_arrived():
    race = race_on(".A.$.", pot_candidates=100)
    drive(race, "right right")
    assert race.frame().pots == [(0, 0, 100)]


@pytest.mark.parametrize(("picture", "taken"), [("A$.B...$$", 1), ("A$.B$...$", 2)])
def test_a_pick_up_leaves_the_set_number_of_pots(picture, taken):
    race = race_on(picture, max_num_gold_pots=3)
    drive(race, "right", "right")
    assert sum(one.pots for one in race.world.robots) == taken
    assert [pot[2] for pot in race.frame().pots] == [100] * 3


def test_a_pot_with_nowhere_to_go_waits_for_a_free_field():
    race = race_on("A$", rounds=9, gold_pot_time_out=2, pot_may_stay=False)
    race.play({})
    assert race.frame().pots == []
    assert race.play({}) == [PotsPlaced(None, [(1, 0)])]


def test_crash_damage_covers_its_range_and_comes_from_the_seed():
    def health(seed):
        race = race_on("A.B", seed)
        random.seed()
        drive(race, "right", "left")
        return robot(race)[1], robot(race, 1)[1]

    rolls = [health(seed) for seed in range(60)]
    assert rolls == [health(seed) for seed in range(60)]
    assert {first for first, _ in rolls} == set(range(80, 86))
    assert any(first != second for first, second in rolls)


SETTINGS = st.builds(
    RaceSettings,
    rounds=st.just(12),
    width=st.integers(4, 7),
    height=st.integers(4, 7),
    density=st.sampled_from([0.0, 0.2]),
    visibility=st.integers(0, 3),
    initial_gold_per_player=st.sampled_from([99, 0, 5, 1000]),
    max_num_gold_pots=st.integers(0, 3),
    initial_gold_pot_amount=st.sampled_from([100, 2]),
    gold_pot_time_out=st.integers(1, 8),
    min_pot_amount=st.sampled_from([None, 0]),
    pot_candidates=st.integers(1, 7),
    min_move_health=st.sampled_from([0, 30]),
    health_per_round=st.sampled_from([10, 100]),
    mine_expiry_time=st.integers(1, 4),
    mine_mode=st.sampled_from(["scramble", "damage", "wall"]),
    **{name: st.booleans() for name, value in vars(RaceSettings()).items() if type(value) is bool},
)


@given(SETTINGS, st.integers(1, 5), st.integers(0, 10**6))
def test_invariants_hold_under_any_settings(settings, seats, seed):
    game, chance = RobotRace(), random.Random(seed)
    map_text = game.make_map(settings, seats, Dice(seed, "map"))
    race = game.start(settings, map_text, seats, Dice(seed))
    world = race.world
    while requests := race.requests():
        health = [one.health for one in world.robots]
        events = race.play({seat: random_answer(ask, chance) for seat, ask in requests.items()})

        fields = [*(one.field for one in world.robots), *world.pots, *world.mines]
        assert len(set(fields)) == len(fields)
        assert all(map(world.is_open, fields))
        assert "".join(world.rows).count("#") == map_text.count("#")
        assert len(world.pots) + world.pots_due == settings.max_num_gold_pots
        assert not (world.pots_due and settings.pot_may_stay)
        assert 1 <= world.pot_timer <= settings.gold_pot_time_out
        assert all(
            0 < expiry - race.round <= settings.mine_expiry_time for expiry in world.mines.values()
        )
        if settings.min_pot_amount == 0:
            assert min([*world.pots.values(), *(one.gold for one in world.robots)]) >= 0
        healing = settings.health_per_round if race.requests() else 0
        for one, before in zip(world.robots, health, strict=True):
            damage = sum(e.damage for e in events if isinstance(e, Damaged) and e.robot == one.id)
            assert one.health == min(max(0, before - damage) + healing, settings.max_health)
    assert race.round == settings.rounds
