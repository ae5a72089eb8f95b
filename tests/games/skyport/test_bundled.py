"""The sample bots that come with the game."""

import random
import runpy
from collections import Counter

import pytest

from arena.core.dice import Dice
from arena.games.skyport.box import BOX
from arena.games.skyport.driver import SkyportDriver
from arena.games.skyport.settings import SkyportSettings
from tests.support import ROOT, require, run_json

# Each player is shut in: on its spawn, or on one hex of grass.
CELLS = "players 2\nsize 3\ndescription cells\nS\nO O\nO V O\nO G\nS\n"


def play(bots, seed, rounds, text=None):
    """The scores, and how often each seat had each kind of event."""
    random.seed(seed)
    settings = SkyportSettings(rounds=rounds)
    text = text or BOX.game.make_map(settings, len(bots), Dice(seed))
    state = BOX.game.start(settings, text, len(bots), Dice(seed))
    drivers = [SkyportDriver(runpy.run_path(str(BOX.bots[bot]))["players"][0], bot) for bot in bots]
    seen = Counter()
    while requests := state.requests():
        state.play({seat: drivers[seat].answer(ask) for seat, ask in requests.items()})
        seen.update((event.seat, type(event).__name__) for event in state.news().events)
    assert [driver.faults for driver in drivers] == [[]] * len(bots)
    return [standing.score for standing in state.standings()], seen


@pytest.mark.parametrize("bots", [("greedy", "random"), ("smart", "greedy")], ids="-".join)
def test_each_sample_bot_beats_the_one_below(bots):
    scores = [play(bots, seed, 25)[0] for seed in range(4)]
    assert sum(stronger > weaker for stronger, weaker in scores) >= 3


@pytest.mark.parametrize("bot", ["greedy", "smart"])
def test_it_mines_upgrades_and_kills_and_pays_no_penalty(bot):
    _, seen = play([bot, "random"], 1, 25)
    assert all([seen[0, "Mined"], seen[0, "Upgraded"], seen[1, "Died"]]), seen
    assert not seen[0, "Penalised"]


def test_they_cope_with_a_crowd_and_with_no_room():
    scores, _ = play(["smart", "greedy", "greedy", "random"] * 2, 1, 5)
    assert max(scores) > 0
    for bots in (["smart", "greedy"], ["greedy", "smart"]):
        assert min(play(bots, 1, 3, CELLS)[0]) == -60


def test_the_javascript_client_beats_random():
    require("node")
    bots = ROOT / "bots/skyport/javascript", "random"
    options = "--rounds", 20, "--seed", 1, "--timeout", 30
    client, _ = run_json("skyport", "--bots", *bots, *options)["players"]
    assert (client["rank"], client["first_faults"]) == (1, [])
    assert client["score"] > 100
