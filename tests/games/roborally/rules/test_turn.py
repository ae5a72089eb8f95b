"""Dealing, power down, respawns, leaving and the ranking."""

import pytest

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model.events import (
    Arrived,
    Asked,
    Changed,
    Decided,
    Effect,
    GameOver,
    Left,
    PhaseBegan,
    Pose,
    Respawned,
    Shot,
    WentOut,
)
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.rules.game import RoboRally
from tests.games.roborally.game_helpers import answer, asked, finish_turn, of_type, start

# Each robot has a lane of its own, and meets no other while it faces north or south.
LANES = "CP2 _ _ _ | _ _ _ _ | CP1 _ _ _ | SP1[_W__] SP2[_W__] SP3[_W__] SP4"
OFF_THE_BOARD = ["BACK"]


def racing(course=LANES, seats=2, **settings):
    """A game that asks for the first programs."""
    state = start(course, seats, **settings)
    answer(state)
    return state


def ranks(state):
    return [standing.rank for standing in state.standings()]


@pytest.mark.parametrize("health", range(1, 11))
def test_damage_shrinks_the_hand_and_locks_registers(health):
    state = racing()
    answer(state)
    state.world.robots[0].health = health
    events = finish_turn(state, {0: ["ROTATE_LEFT", "TURN_AROUND", "ROTATE_RIGHT"]})
    old = [70, 10, 80, 10, 10]
    question = of_type(events, Asked)[-1].questions[0]
    picks = min(5, health - 1)
    assert (question.picks, question.forced) == (picks, health <= 2)
    assert len(state.frame().hands[0]) == health - 1
    if question.forced:
        assert asked(state) == ("PROGRAMMING", [1])
    else:
        assert question.options == ()
        assert [card.priority for card in state.requests()[0].locked] == old[picks:]
    hand = state.frame().hands[0]
    answer(state)
    assert state.frame().registers[0] == hand[:picks] + old[picks:]


@pytest.mark.parametrize(
    "picks", [None, (), (0, 1), (0, 0, 1, 2, 3), (0, 1, 2, 3, 9), (-1, 1, 2, 3, 4)]
)
def test_a_bad_answer_is_replaced_at_random(picks):
    state = racing(seats=1)
    hand = state.requests()[0].options
    (decision,) = of_type(state.play({0: picks}), Decided)[0].decisions
    assert decision.how == "random"
    assert len(set(decision.options) & set(hand)) == 5


def test_power_down_is_announced_in_turn_or_together():
    state = racing(power_down="in-turn")
    answer(state)
    assert asked(state) == ("ANNOUNCE_POWER_DOWN", [0])
    answer(state, True)
    assert asked(state) == ("ANNOUNCE_POWER_DOWN", [1])
    prompt = state.requests()[1]
    assert prompt.robots[0].announced
    assert [
        [card.priority for card in cards] for cards in prompt.programs
    ] == state.frame().registers

    state = racing(power_down="together")
    answer(state)
    assert asked(state) == ("ANNOUNCE_POWER_DOWN", [0, 1])


def test_a_powered_down_robot_heals_and_later_damage_locks_its_old_cards():
    state = racing()
    robot = state.world.robots[0]
    answer(state)
    answer(state, True)
    robot.health = 3
    finish_turn(state)
    cards = robot.registers
    assert (robot.powered_down, robot.announced, robot.health) == (True, False, 10)
    assert asked(state) == ("PROGRAMMING", [1])
    robot.health = 4
    finish_turn(state)
    assert asked(state) == ("REMAIN_POWERED_DOWN", [0])
    answer(state, False)
    assert (robot.powered_down, state.requests()[0].locked) == (False, cards[3:])


def test_an_announcement_survives_destruction():
    state = racing()
    answer(state)
    answer(state, True)
    finish_turn(state, {0: OFF_THE_BOARD})
    assert asked(state) == ("SPAWN_DIRECTION", [0])
    answer(state)
    robot = state.world.robots[0]
    assert (robot.powered_down, robot.health, robot.lives) == (True, 10, 2)


def test_a_player_has_four_robots():
    state = racing(seats=1)
    for lives in (2, 1, 0):
        finish_turn(state, {0: OFF_THE_BOARD})
        assert of_type(answer(state), Respawned) == [Respawned(Pose(0, (0, 3), "NORTH", 8))]
        assert state.world.robots[0].lives == lives
    events = finish_turn(state, {0: OFF_THE_BOARD})
    assert len(of_type(events, PhaseBegan)) == 5
    assert (of_type(events, WentOut), events[-1]) == ([WentOut(0)], GameOver([0], 0))
    assert state.standings() == [(1, 0, {"turns": 4, "deaths": 4, "hits": 0})]


def test_robots_respawn_one_after_another():
    state = racing()
    state.world.robots[1].archive = (0, 3)
    finish_turn(state, {0: OFF_THE_BOARD, 1: OFF_THE_BOARD})
    assert asked(state) == ("SPAWN_DIRECTION", [0])
    answer(state)
    assert state.requests()[1].options == ((0, 2), (1, 3))
    answer(state, (0, 2))
    assert state.requests()[1].options == ("NORTH", "EAST", "WEST")


def test_a_surrounded_robot_may_face_any_way():
    state = start("CP1 SP2 _ | SP3 SP1 SP4 | _ SP5 _", 5)
    assert state.requests()[0].options == ("NORTH", "EAST", "SOUTH", "WEST")


def test_a_robot_with_no_field_to_enter_waits_a_turn():
    state = racing("P SP2 P | SP3 SP1 SP4 | (CP1 P) SP5 P", 5)
    robot = state.world.robots[0]
    answer(state)
    robot.archive = (1, 0)
    state.world.destroy(robot)
    finish_turn(state)
    assert asked(state) == ("PROGRAMMING", [1, 2, 3, 4])
    assert (robot.field, robot.lives, robot.status) == (None, 3, "racing")
    finish_turn(state, {2: ["MOVE_1"]})
    assert (robot.field.position, robot.facing, robot.lives) == ((1, 1), "WEST", 2)


def test_a_leaver_is_removed_at_once():
    state = racing()
    state.withdraw(0)
    events = answer(state)
    assert events[0] == Left(0)
    assert [decision.seat for decision in events[1].decisions] == [1]
    leaver = state.frame().robots[0]
    assert (leaver.position, leaver.status) == (None, "left")
    assert asked(state) == ("ANNOUNCE_POWER_DOWN", [1])
    state.withdraw(1)
    assert state.play({})[-1] == GameOver([], 0)


def test_an_arrival_is_recorded_before_the_board_moves_and_stays_after_leaving():
    state = racing("CP1 _ | SP1 Cn | _ (SP2 Cn)")
    events = finish_turn(state, {0: ["MOVE_1"]})
    assert events.index(Arrived(0)) < events.index(Effect("ROBOT_MOVED", 1, "NORTH"))
    state.withdraw(0)
    assert not of_type(answer(state), Left)
    assert ranks(state) == [1, 2]


def test_the_turn_limit_ends_a_game_of_powered_down_robots():
    state = racing(seats=1, rounds=7)
    answer(state)
    while state.requests():
        events = answer(state, True) if "POWER" in asked(state)[0] else answer(state)
    assert state.round == 7
    assert events[-1] == GameOver([0], 0)


def test_arrivals_rank_before_racers_losers_and_leavers():
    state = racing(seats=4, rounds=1)
    arriver, _racer, loser, leaver = state.world.robots
    loser.lives, loser.progress, leaver.progress = 0, 1, 1
    state.withdraw(leaver.seat)
    events = finish_turn(state, {arriver.seat: ["MOVE_3"], loser.seat: OFF_THE_BOARD})
    assert events[-1] == GameOver([0, 1, 2], 1)
    assert [standing[:2] for standing in state.standings()] == [(1, 2), (2, 0), (3, 1), (4, 1)]


def test_racers_rank_by_progress_and_share_ties():
    state = racing(seats=3, rounds=1)
    state.world.robots[2].progress = 1
    finish_turn(state)
    assert ranks(state) == [2, 2, 1]


def test_players_who_are_out_rank_by_progress_and_then_by_survival_time():
    state = racing(seats=4)
    for robot in state.world.robots:
        robot.lives, robot.progress = 0, int(robot.seat == 3)
    programs = dict.fromkeys(range(4), OFF_THE_BOARD) | {0: ["TURN_AROUND", "MOVE_1"]}
    assert finish_turn(state, programs)[-1] == GameOver([3, 0, 2, 1], 0)
    assert ranks(state) == [2, 3, 3, 1]


def test_radiation_puts_a_player_out_in_the_same_turn():
    state = racing("(SP1 RA) CP1", 1)
    answer(state)
    state.world.robots[0].health, state.world.robots[0].lives = 1, 0
    events = finish_turn(state)
    assert events.index(Effect("ROBOT_DESTROYED", 0)) < events.index(WentOut(0))
    assert events[-1] == GameOver([0], 0)


def test_laser_hits_are_recorded():
    state = racing("SP1[L___] | CP1 | SP2")
    events = finish_turn(state, {0: ["ROTATE_LEFT"], 1: ["TURN_AROUND", "TURN_AROUND"]})
    assert of_type(events, Shot)[:2] == [Shot(0, (0, 0), "SOUTH"), Shot(0, (0, 2), "NORTH", 1)]
    assert Changed("fire_board_lasers", [Pose(0, (0, 0), "WEST", 9)]) in events
    assert state.standings()[1].stats["hits"] == 2


def test_too_many_players_are_refused():
    with pytest.raises(InputError, match="at most 4 players, not 5"):
        start(LANES, 5)


@pytest.mark.parametrize("seats", RoboRally.seats)
def test_the_default_scenario_has_room(seats):
    assert (
        parse_scenario(RoboRally().make_map(RallySettings(), seats, Dice(0))).max_players >= seats
    )
