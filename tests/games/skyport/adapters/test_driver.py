"""The interface of a Python bot, and the driver that calls it."""

import itertools
import re
import shlex
import subprocess
import sys
from pathlib import Path

import msgspec
import numpy as np
import pytest

from arena.core.errors import BotError
from arena.games.skyport import bot as interface
from arena.games.skyport.adapters.driver import SkyportDriver
from arena.games.skyport.bot import (
    Bot,
    Droid,
    Laser,
    Mine,
    Mortar,
    Move,
    PlayerView,
    Situation,
    Upgrade,
)
from arena.games.skyport.model.messages import Briefing, Loadout, MalformedAction, Turn
from tests.support import ROOT, run_json

TILES = ("SGGG", "GRGG", "GGGG", "GGGS")
ME = PlayerView(1, (0, 0), 100, 0, {"laser": 1, "mortar": 1})
OTHER = PlayerView(0, (1, 3), 100, 0, {"laser": 1, "droid": 1})
RESOURCES = {"R": 3, "E": 0, "C": 0}
START = Situation(tiles=TILES, players=(ME, OTHER), resources=RESOURCES, turn=7)
PAGE = (ROOT / "docs/skyport/python-bots.md").read_text("utf-8")


class Returning:
    def __init__(self, value):
        self.value = value

    def act(self, situation):
        self.situation = situation
        return self.value


def act(bot):
    driver = SkyportDriver(bot, "mine")
    return driver.answer(Turn(7, TILES, (ME, OTHER), RESOURCES)), driver.faults


def equip(value):
    bot = Returning([])
    bot.loadout = lambda tiles: value
    return SkyportDriver(bot, "mine").answer(Briefing(0, TILES, (0, 1)))


@pytest.mark.parametrize("kind", [list, tuple, iter])
def test_a_bot_sees_the_turn_and_returns_any_sequence(kind):
    actions = (Move("down"), Mine(), Upgrade("laser"))
    bot = Returning(kind(actions))
    assert act(bot) == (actions, [])
    assert bot.situation == START


def test_lists_and_numpy_values_become_plain():
    given = [Mortar(np.array([1, -1])), Mortar([np.int64(2), 0]), Droid(["up", np.str_("down")])]
    assert act(Returning(given)) == ((Mortar((1, -1)), Mortar((2, 0)), Droid(("up", "down"))), [])


@pytest.mark.parametrize("value", [None, Mine(), "mine", {Mine()}, {"type": "mine"}])
def test_a_value_that_is_no_list_is_invalid(value):
    with pytest.raises(BotError, match=r"act returned .*, not a list of actions") as caught:
        act(Returning(value))
    assert (caught.value.fault.kind, caught.value.final) == ("invalid", False)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (Move("north"), "Move(direction='north'), but a direction is one of DIRECTIONS"),
        (Laser(object()), "a direction is"),
        (Laser("\ud800"), "a direction is"),
        (Upgrade("sword"), "a weapon is"),
        (Mortar((1.5, 0)), "two whole numbers"),
        (Mortar((10**30, 0)), "two whole numbers"),
        (Droid("up"), "a sequence is a list"),
        (Droid(["up"] * 101), "up to 100"),
        (Mine, "an action is a Move"),
        (("move", "up"), "('move', 'up'), but an action is a Move"),
    ],
    ids=lambda value: "",
)
def test_a_value_that_is_no_action_wastes_only_its_slot(value, cause):
    (first, second), (fault,) = act(Returning([value, Mine()]))
    assert (type(first), second, fault.kind) == (MalformedAction, Mine(), "invalid")
    assert cause in fault.cause


def test_endless_actions_are_cut_to_three():
    actions, (fault,) = act(Returning(itertools.repeat(Mine())))
    assert actions == (Mine(),) * 3
    assert "more than 3 actions" in fault.cause


def test_the_loadout_is_the_bots_or_the_default():
    assert equip(["droid", "laser"]) == Loadout("droid", "laser")
    default = SkyportDriver(Returning([]), "mine").answer(Briefing(0, TILES, (0, 1)))
    assert default == Loadout("laser", "mortar")


@pytest.mark.parametrize(
    "value",
    [None, "laser", ["laser"], ["laser"] * 2, ["laser", "sword"], ["laser", "droid", "mortar"]],
)
def test_a_bad_loadout_is_invalid(value):
    with pytest.raises(BotError, match=r"loadout returned .*, not two different ones"):
        equip(value)


def test_an_object_without_act_crashes_at_once():
    with pytest.raises(BotError, match="object has no method `act`") as caught:
        SkyportDriver(object(), "mine").answer(Briefing(0, TILES, (0, 1)))
    assert caught.value.final


def test_after_chains_and_leaves_its_start_alone():
    actions = [Move("down"), Mine(), Upgrade("laser")]
    first = START.after(actions[:1])
    assert (first.me.position, first.slots, first.turn) == ((1, 1), 2, 7)
    end = first.after(actions[1:])
    assert (end.me.weapons["laser"], end.resources["R"], end.slots) == (2, 0, 0)
    assert end == START.after(actions)
    assert (START.me.weapons["laser"], START.resources["R"], START.actions) == (1, 3, ())


def test_only_a_valid_attack_ends_the_turn():
    refused = START.after([Laser("down")])
    assert (refused.slots, refused.me.score, len(refused.errors)) == (2, -20, 1)
    fired = START.after([Move("down"), Laser("right-down")])
    assert (fired.slots, fired.me.score, fired.players[1].health, fired.errors) == (0, 19, 81, ())
    with pytest.raises(ValueError, match="too many actions: 1 for 0 open slots"):
        fired.after([Mine()])


def test_targets_attacks_and_paths_mind_the_other_players():
    dead = msgspec.structs.replace(OTHER, seat=2, position=(2, 2), health=0)
    home = msgspec.structs.replace(OTHER, seat=3, position=(3, 3))
    situation = Situation(tiles=TILES, players=(ME, OTHER, dead, home)).after([Move("down")])
    assert situation.targets == [OTHER]
    assert situation.attacks(OTHER.position) == [Laser("right-down"), Mortar((0, 2))]
    assert situation.attacks(home.position) == []
    assert {(1, 3), (2, 2), (3, 3), (0, 0)}.isdisjoint(situation.paths())
    assert situation.paths()[2, 3] == ("right-down", "down")


def test_a_worker_imports_nothing_heavy():
    code = "import sys, arena.games.skyport.adapters.driver; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pydantic", "typer", "anyio", "yaml", "numpy", "rich"}.isdisjoint(loaded)


def test_the_manuals_bot_plays_and_a_bad_one_gets_a_fault():
    (bot,) = re.findall(r"```python\n(.*?)```", PAGE, re.S)
    Path("ada.py").write_text(bot)
    Path("bad.py").write_text("class Bad:\n def act(self, s): return [3]\nplayers = [Bad()]")
    words = shlex.split(re.search(r"^arena run (.*)", PAGE, re.M)[1].replace("greedy", "bad.py"))
    ada, bad = run_json(*words, "--rounds", 5, "--timeout", 30)["players"]
    assert (ada["name"], ada["rank"], ada["first_faults"]) == ("Ada", 1, [])
    assert (bad["faults"]["invalid"], bad["score"]) == (5, -100)
    assert bad["first_faults"][0]["cause"].startswith("act returned 3, but an action is")


def test_the_manual_names_all_that_is_public():
    members = [name for kind in (Situation, Bot) for name in vars(kind) if name[0] != "_"]
    members += [field.name for field in msgspec.structs.fields(PlayerView)]
    names = {*interface.__all__, *members} - {"Bot", "name"}
    assert [name for name in names if f"`{name}" not in PAGE] == []
