"""What single recorded turns cannot show: the start, the rounds, the end, and the events."""

import pytest

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.games.skyport.formats.map_file import map_text
from arena.games.skyport.model import events
from arena.games.skyport.model.messages import Droid, Laser, Loadout, Mine, Mortar, Move, Upgrade
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.rules.forecast import forecast
from arena.games.skyport.rules.game import Battle, Skyport
from arena.games.skyport.rules.turn import penalise_idling

TILES = ("SGGGS", "GGGGG", "GGRGG", "GGGGG", "SGGGG")


def start(seats=2, rounds=10, seed=0):
    return Skyport().start(SkyportSettings(rounds=rounds), map_text(TILES), seats, Dice(seed))


def duel(rounds=10, health=100):
    """Turn 1, with the mover on the rubidium and the other just below it."""
    state = start(rounds=rounds)
    state.play(dict.fromkeys(range(2), Loadout("laser", "mortar")))
    mover, other = state.world.fighters
    mover.position, other.position, other.health = (2, 2), (3, 3), health
    return state, mover, other


def turn_of(state):
    (turn,) = state.requests().values()
    return turn


def act(state, *actions):
    return state.play(dict.fromkeys(state.requests(), actions))


def test_turn_0_lists_the_first_mover_second():
    state = start(3)
    briefings, news = state.requests(), state.news()
    assert (state.round, list(briefings), news.turn, news.players) == (0, [0, 1, 2], 0, ())
    assert {briefing.order for briefing in briefings.values()} == {news.order}
    state.play({})
    assert (state.round, list(state.requests()), turn_of(state).number) == (1, [news.order[1]], 1)


def test_the_seed_draws_spawns_and_order_apart():
    frames = [start(3, seed=seed).frame() for seed in range(200)]
    assert len({(*frame.order, *(p.spawn for p in frame.players)) for frame in frames}) == 36


@pytest.mark.parametrize(
    ("answer", "weapons"),
    [
        (Loadout("droid", "laser"), ["droid", "laser"]),
        (Loadout("droid", "droid"), ["laser", "mortar"]),
        ((Mine(),), ["laser", "mortar"]),
        (None, ["laser", "mortar"]),
    ],
)
def test_a_loadout_is_taken_or_replaced(answer, weapons):
    state = start(1)
    state.play({0: answer})
    assert list(turn_of(state).players[0].weapons.items()) == [(name, 1) for name in weapons]


def test_a_loadout_in_place_of_actions_is_idling():
    state, mover, _ = duel()
    assert state.play({mover.seat: Loadout("droid", "laser")}) == [
        events.Penalised(mover.seat, "idle", 10)
    ]


def test_too_few_spawns_are_refused():
    with pytest.raises(InputError, match=r"has 3 spawn tiles \(S\), too few for 4 players"):
        start(4)


def test_a_round_is_a_turn_for_everyone():
    state, seen = start(3, rounds=2), []
    state.play({})
    while state.requests():
        seen.append((state.round, turn_of(state).number))
        assert state.news().turn == seen[-1][1]
        act(state)
    assert seen == [(1, 1), (1, 2), (1, 3), (2, 4), (2, 5), (2, 6)]
    assert (state.round, state.news().turn) == (2, None)
    assert [standing[:2] for standing in state.standings()] == [(1, -40)] * 3


def test_a_death_costs_one_turn_of_its_round_and_no_turn_number():
    state, killer, victim = duel(health=5)
    assert act(state, Laser("down")) == [
        events.Acted(killer.seat, Laser("down"), (2, 2), (4, 4)),
        events.Hit(victim.seat, killer.seat, 22, 0),
        events.Died(victim.seat, killer.seat),
        events.Skipped(victim.seat),
    ]
    assert (state.round, turn_of(state).number, list(state.requests())) == (2, 2, [killer.seat])
    assert act(state, Move("up"))[-1] == events.Respawned(victim.seat, victim.spawn)
    assert (state.round, turn_of(state).number, victim.health) == (2, 3, 100)
    standings = state.standings()
    assert standings[killer.seat] == (1, 42, {"kills": 1, "deaths": 0})
    assert standings[victim.seat] == (2, -40, {"kills": 0, "deaths": 1})


@pytest.mark.parametrize(("rounds", "last"), [(1, 1), (2, 2)])
def test_a_match_may_end_in_lost_turns(rounds, last):
    state, mover, other = duel(rounds, health=1)
    act(state, Mine())
    mover.health = 1
    act(state, Mortar((0, 0)))
    assert (state.requests(), state.round, mover.health, other.health) == ({}, last, 0, 0)


def test_the_clock_ends_a_match_after_the_turn_in_progress():
    state, mover, _ = duel(health=5)
    state.call_time()
    act(state, Laser("down"))
    assert (state.requests(), state.round, state.news().turn, mover.score) == ({}, 1, None, 42)


def test_a_bot_that_leaves_keeps_its_last_actions_its_place_and_its_penalties():
    state, leaver, _ = duel()
    state.withdraw(leaver.seat)
    act(state, Mine())
    assert [player.is_connected for player in state.frame().players].index(False) == leaver.seat
    assert events.Hit(leaver.seat, 1 - leaver.seat, 22, 78) in act(state, Laser("up"))
    assert list(state.requests()) == [leaver.seat]
    assert state.play({leaver.seat: None}) == [events.Penalised(leaver.seat, "idle", 10)]


def test_mining_and_upgrading_show_in_events_and_frame():
    state, mover, other = duel()
    mover.resources = {"R": 3, "E": 0, "C": 0}
    told = act(state, Mine(), Mine(), Upgrade("laser"))
    assert [event.slot for event in told[::2]] == [1, 2, 3]
    assert told[1::2] == [
        events.Mined(mover.seat, (2, 2), "R", 1),
        events.Mined(mover.seat, (2, 2), "R", 0),
        events.Upgraded(mover.seat, "laser", 2),
    ]
    frame = state.frame()
    assert (frame.turn, frame.moved, frame.order[0]) == (1, mover.seat, other.seat)
    assert (frame.mined, frame.players[mover.seat].resources["R"]) == ([(2, 2, 0)], 1)


@pytest.mark.parametrize(
    ("position", "action", "reason"),
    [
        ((0, 0), Laser("down"), "Cannot use the laser from a spawn tile. Move off it first."),
        ((2, 2), Droid(()), "Cannot use the droid: it is not in your loadout."),
        ((2, 2), Mortar((2, -1)), "the offset (2, -1) is 3 hexes long, and its range is 2."),
        ((2, 2), Upgrade("mortar"), "that costs 4 E, and you have 0."),
        ((2, 2), Upgrade("droid"), "Cannot upgrade the droid: it is not in your loadout."),
        ((2, 2), Move("down"), "Cannot move down: a player is on (3, 3)."),
        ((1, 1), Move("up"), "Cannot move up: (0, 0) is a spawn tile."),
        ((0, 1), Move("up"), "Cannot move up: (-1, 0) is off the board."),
        ((1, 1), Mine(), "Cannot mine: (1, 1) is a tile G, not R, E or C."),
    ],
)
def test_an_invalid_action_is_explained(position, action, reason):
    state, mover, _ = duel()
    mover.position = position
    assert act(state, action)[0].reason.endswith(reason)


@pytest.mark.parametrize(
    ("actions", "is_over"),
    [
        ([], False),
        ([Mine(), Move("up")], False),
        ([Mine(), Mine(), Mine()], True),
        ([Laser("up")], True),
        ([Mortar((9, 9)), Droid(())], False),
    ],
)
def test_a_forecast_knows_when_nothing_more_can_count(actions, is_over):
    assert forecast(turn_of(duel()[0]), actions).is_over is is_over


def test_a_forecast_takes_a_tile_for_full_unless_told():
    turn = turn_of(duel()[0])
    assert forecast(turn, [Mine(), Mine()]).resources["R"] == 2
    assert forecast(turn, [Mine(), Mine()], {(2, 2): 1}).resources["R"] == 1


def test_a_variant_replaces_a_stage():
    class Lenient(Battle):
        stages = tuple(stage for stage in Battle.stages if stage is not penalise_idling)

    state = Lenient(start(1).world, 1)
    state.play({})
    assert state.clone().play({}) == [events.Penalised(0, "spawn", 10)]
