"""The scenarios that come with the game."""

import pytest

from arena.core.dice import Dice
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model.settings import RallySettings

SCENARIOS = {name: parse_scenario(path.read_text()) for name, path in BOX.maps.items()}
DOCUMENTED = {"C", "CR", "CP", "E", "Gl", "Gr", "L", "P", "PU", "R", "SP", "U", "W"}
FURTHER = {"Gt", "WA", "DW", "CU", "DC", "RW", "F", "RA", "S"}


def elements(scenario):
    places = [place for row in scenario.board.layouts for layout in row for place in layout]
    return {code + (detail if code == "G" else "") for place in places for code, detail in place}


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
