"""Each case is one round that APBC's simulator played."""

import functools
import re

import pytest

from arena.core.config import SettingOverride, build_settings
from arena.core.dice import Dice
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.model.events import Moved
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import STEPS
from arena.games.robotrace.rules.game import Race
from arena.games.robotrace.rules.world import Robot, World
from arena.games.robotrace.wire.order_checks import read_field
from tests.conformance.recorded import recorded_cases

COLOUR = re.compile(r"\x1b\[\d+m")


class RecordedWorld(World):
    """Takes new pots and crash damage from the recording instead of the dice."""

    def __init__(self, case):
        params = settings_for(rounds=case["round"], **case["params"])
        super().__init__(params, case["map"], Dice(0))
        before = case["before"]
        self.robots = [
            Robot(number, (robot["x"], robot["y"]), robot["health"], robot["gold"])
            for number, robot in enumerate(before["robots"])
        ]
        self.pots = {(x, y): amount for x, y, amount in before["pots"]}
        self.mines = {(x, y): expiry for x, y, expiry in before["mines"]}
        self.pot_timer = before["pot_timer"]
        self.new_pots = [tuple(field) for field in case["random"]["new_pots"]]
        self.crash_extra = [list(extras) for extras in case["random"]["crash_extra"]]

    def draw_pot_field(self, avoid):
        field = self.new_pots.pop(0)
        assert self.is_free(field)
        assert field not in avoid
        return field

    def draw_crash_damage(self, robot):
        return self.settings.health_per_player_crash + self.crash_extra[robot.id].pop(0)


@functools.cache
def settings_for(**params):
    return build_settings(RaceSettings, [SettingOverride(*item) for item in params.items()])


def orders(request):
    moves = tuple(move if move in STEPS else None for move in request["moves"])
    return Orders(moves, tuple(map(read_field, request["mines"])))


def attributes(status, *names):
    return {name: getattr(status, name) for name in (*names, "x", "y", "health", "gold")}


def as_recorded(status):
    board = status.map
    rows = [[str(board[x, y]) for x in range(board.width)] for y in range(board.height)]
    return {
        **attributes(status, "player", "goldPotRemainingRounds"),
        "map": [COLOUR.sub("", "".join(row)) for row in rows],
        "goldPots": [[*field, amount] for field, amount in status.goldPots.items()],
        "others": [other and attributes(other, "player") for other in status.others],
    }


@pytest.mark.parametrize("case", recorded_cases("robotrace"))
def test_round(case):
    world = RecordedWorld(case)
    race = Race(world)
    updaters = [StatusKeeper(briefing) for briefing in race.requests().values()]
    world.round = case["round"] - 1
    race.open_round()

    statuses = [updaters[seat].update(seen) for seat, seen in race.requests().items()]
    assert [as_recorded(status) for status in statuses] == case["observations"]
    for status in statuses:
        assert {name: getattr(status.params, name) for name in case["params"]} == case["params"]

    events = race.play(dict(enumerate(map(orders, case["requests"]))))

    results = [[] for _ in world.robots]
    for event in events:
        if isinstance(event, Moved):
            results[event.robot] = [result for result, _x, _y in event.steps]
    assert results == case["move_results"]
    frame = race.frame()
    assert {
        "robots": [dict(zip(("x", "y", "health", "gold"), r, strict=True)) for r in frame.robots],
        "pots": [list(pot) for pot in frame.pots],
        "pot_timer": frame.pot_timer,
        "mines": sorted(list(mine) for mine in frame.mines),
    } == case["after"]
    assert world.new_pots == []
    assert world.crash_extra == [[] for _ in world.robots]
