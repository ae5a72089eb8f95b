"""The scenarios and sample bots that come with the game."""

import random
import runpy

import pytest

from arena.core.dice import Dice
from arena.games.roborally.box import BOX
from arena.games.roborally.driver import RallyDriver
from arena.games.roborally.scenario import parse_scenario
from arena.games.roborally.settings import RallySettings

SCENARIOS = {name: parse_scenario(path.read_text()) for name, path in BOX.maps.items()}
DOCUMENTED = {"C", "CR", "CP", "E", "Gl", "Gr", "L", "P", "PU", "R", "SP", "U", "W"}
FURTHER = {"Gt", "WA", "DW", "CU", "DC", "RW", "F", "RA", "S"}


def elements(scenario):
    places = [place for row in scenario.board.layouts for layout in row for place in layout]
    return {code + (detail if code == "G" else "") for place in places for code, detail in place}


def race(scenario, bots, seed):
    random.seed(seed)
    state = BOX.game.start(RallySettings(), BOX.maps[scenario].read_text(), len(bots), Dice(seed))
    drivers = [RallyDriver(runpy.run_path(str(BOX.bots[bot]))["players"][0], bot) for bot in bots]
    while requests := state.requests():
        state.play({seat: drivers[seat].answer(ask) for seat, ask in requests.items()})
    return state


def test_the_scenarios_use_every_element_between_them():
    assert set().union(*map(elements, SCENARIOS.values())) == DOCUMENTED | FURTHER


def test_the_scenarios_range_from_easy_to_a_large_one_for_eight():
    kinds = {
        (s.difficulty, s.board.width, s.board.height, s.max_players) for s in SCENARIOS.values()
    }
    assert kinds >= {("EASY", 8, 8, 4), ("MEDIUM", 12, 12, 8), ("EXPERT", 12, 16, 8)}


@pytest.mark.parametrize("seats", range(1, 9))
def test_a_client_that_knows_only_the_documented_elements_can_play_the_default(seats):
    scenario = parse_scenario(BOX.game.make_map(RallySettings(), seats, Dice(0)))
    assert elements(scenario) <= DOCUMENTED


@pytest.mark.parametrize("name", SCENARIOS)
def test_smart_finishes_each_scenario(name):
    (robot,) = race(name, ["smart"], 1).frame().robots
    assert (robot.status, robot.progress) == ("arrived", len(SCENARIOS[name].board.checkpoints))


def test_the_sample_bots_rank_as_their_names_say():
    bots = ["random", "greedy", "smart"]
    races = [race("first-lap", bots, seed).standings() for seed in range(5)]
    ranks = [sum(standings[seat].rank for standings in races) for seat in range(3)]
    assert ranks[0] > ranks[1] > ranks[2]
