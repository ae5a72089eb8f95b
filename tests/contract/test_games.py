"""The built-in games keep the contract. Each tells it what it must know in its own contract.py."""

from arena.contract import GameContract
from arena.core.registry import find_game, game_names
from tests.games.roborally import contract as roborally
from tests.games.robotrace import contract as robotrace
from tests.games.skyport import contract as skyport


def contract_of(name, module):
    class Contract(GameContract):
        game, seats, settings = name, module.SEATS, module.SETTINGS
        random_answer = staticmethod(module.random_answer)
        change_hidden = staticmethod(module.change_hidden)

    return Contract


TestRoboRally = contract_of("roborally", roborally)
TestRobotRace = contract_of("robotrace", robotrace)
TestSkyport = contract_of("skyport", skyport)


def test_no_built_in_game_is_left_out():
    ours = {name for name in game_names() if find_game(name).game.__module__.startswith("arena.")}
    assert ours == {one.game for one in (TestRoboRally, TestRobotRace, TestSkyport)}
