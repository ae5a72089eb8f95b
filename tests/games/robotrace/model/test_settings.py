"""Each rule in which APBC's assignment text differs from its simulator, played both ways."""

import dataclasses

import pytest

from arena.core.config import build_settings, read_config
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.box import BOX
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.rules.sight import make_briefing
from tests.games.robotrace.boards import drive, race_on, robot
from tests.support import ROOT


def gold_in_round_one(**settings):
    return robot(race_on("A$", **settings))[2]


def old_pot_after_two_moves(**settings):
    race = race_on("A..$", **settings)
    race.world.pot_timer = 10
    drive(race, "right right")
    return race.frame().pots[0][2]


def small_old_pot_after_two_moves(**settings):
    return old_pot_after_two_moves(initial_gold_pot_amount=1, **settings)


def idle_robot_is_hurt(**settings):
    race = race_on("AB$", **settings)
    drive(race, "right")
    assert 80 <= robot(race)[1] <= 85
    return 80 <= robot(race, 1)[1] <= 85


def move_of_a_weak_robot(**settings):
    race = race_on("A.$", **settings)
    race.world.robots[0].health = 29
    return drive(race, "right")[0][0]


def cost_and_field(orders, settings):
    race = race_on("A...$", **settings)
    gold = robot(race)[2]
    race.play({0: orders})
    return gold - robot(race)[2], robot(race)[0], list(race.world.mines)


def cost_of_a_crash_and_two_more_moves(**settings):
    return cost_and_field(Orders(("left", "right", "right")), settings)[0]


def an_invalid_second_move(**settings):
    return cost_and_field(Orders(("right", None, "right")), settings)[:2]


def an_invalid_second_mine(**settings):
    return cost_and_field(Orders(mines=((1, 0), None, (2, 0))), settings)[::2]


def a_mine_off_the_board(**settings):
    return cost_and_field(Orders(mines=((-2, 0), (1, 0))), settings)[::2]


def columns_of_new_pots(picture, settings):
    races = [race_on(picture, seed, gold_pot_time_out=1, **settings) for seed in range(40)]
    return [race.frame().pots[0][0] for race in races]


def pots_land_beside_a_robot(**settings):
    return 1 in columns_of_new_pots("A...$", settings)


def pots_land_where_they_were(**settings):
    return 2 in columns_of_new_pots("A.$", settings)


def gold_seen_on_a_neighbour(**settings):
    return race_on("AB$", **settings).requests()[0].others[0][4]


def report_after_a_crash(**settings):
    race = race_on("A.#$", rounds=2, **settings)
    updater = StatusKeeper(make_briefing(race.world, race.world.robots[0]))
    drive(race, "right right")
    report = updater.update(race.requests()[0]).afterMoves
    return report and (report.x, report.y, report.health)


DIFFERENCES = [
    (gold_in_round_one, {"initial_gold_per_player": 100}, 100, 101),
    (old_pot_after_two_moves, {"gold_decrease": False}, 98, 102),
    (idle_robot_is_hurt, {"damage_idle_robots": True}, False, True),
    (move_of_a_weak_robot, {"min_move_health": 0}, "OutOfHealth", "Done"),
    (cost_of_a_crash_and_two_more_moves, {"charge_cancelled_moves": False}, 6, 1),
    (an_invalid_second_move, {"charge_invalid_actions": True}, (0, (0, 0)), (3, (1, 0))),
    (an_invalid_second_mine, {"charge_invalid_actions": True}, (0, []), (3, [(1, 0)])),
    (a_mine_off_the_board, {"charge_invalid_actions": True}, (0, []), (6, [(1, 0)])),
    (pots_land_beside_a_robot, {"pot_candidates": 1}, False, True),
    (pots_land_where_they_were, {"pot_may_stay": False}, True, False),
    (gold_seen_on_a_neighbour, {"show_others_gold": False}, 100, 0),
    (report_after_a_crash, {"report_after_moves": True}, None, (1, 0, 75)),
]


@pytest.fixture(scope="module")
def assignment():
    overrides = read_config(BOX.configs["assignment"], "robotrace", RaceSettings)
    return build_settings(RaceSettings, overrides)


@pytest.mark.parametrize(("play", "setting", "by_simulator", "by_text"), DIFFERENCES)
def test_a_difference_is_one_setting(play, setting, by_simulator, by_text, assignment):
    assert play() == by_simulator
    assert play(**setting) == by_text
    changed = dict(vars(assignment).items() - vars(RaceSettings()).items())
    del changed["rounds"]
    assert play(**changed) == by_text


def test_the_assignment_config_changes_nothing_else(assignment):
    changes = {key: value for row in DIFFERENCES for key, value in row[1].items()}
    assert assignment == RaceSettings(rounds=2000, width=35, height=35, **changes)


def test_pots_turn_negative_unless_they_have_a_floor():
    assert small_old_pot_after_two_moves() == -1
    assert small_old_pot_after_two_moves(min_pot_amount=0) == 0


def test_shrinking_begins_at_half_the_time_out_unless_set():
    assert old_pot_after_two_moves(gold_pot_time_out=19) == 102
    assert old_pot_after_two_moves(gold_pot_time_out=19, gold_decrease_time=10) == 98


def test_the_manual_names_every_setting():
    manual = (ROOT / "docs" / "robotrace" / "rules.md").read_text("utf-8")
    assert [f.name for f in dataclasses.fields(RaceSettings) if f"`{f.name}`" not in manual] == []
