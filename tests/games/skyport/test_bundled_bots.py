"""The bundled bots."""

import random
import runpy
import zipfile
from collections import Counter
from itertools import permutations

import pytest

import arena
from arena.core.dice import Dice
from arena.games.skyport.adapters.driver import SkyportDriver
from arena.games.skyport.bot import Mine, Upgrade
from arena.games.skyport.box import BOX
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.practice import ask, situation
from arena.tournament.submissions.snapshots import own_source

# Each player is shut in: on its spawn, or on one hex of grass.
WALLED_IN_MAP = "players 2\nsize 3\ndescription cells\nS\nO O\nO V O\nO G\nS\n"


@pytest.fixture(autouse=True)
def _beside_the_bots(monkeypatch):
    monkeypatch.syspath_prepend(BOX.bots["champion"].parent)


def load(bot):
    return runpy.run_path(str(BOX.bots[bot]))["players"][0]


def play(bots, seed, rounds, text=None):
    """The scores, and how often each seat had each kind of event."""
    random.seed(seed)
    settings = SkyportSettings(rounds=rounds)
    text = text or BOX.game.make_map(settings, len(bots), Dice(seed))
    state = BOX.game.start(settings, text, len(bots), Dice(seed))
    drivers = [SkyportDriver(load(bot), bot) for bot in bots]
    seen = Counter()
    while requests := state.requests():
        state.play({seat: drivers[seat].answer(asked) for seat, asked in requests.items()})
        seen.update((event.seat, type(event).__name__) for event in state.news().events)
    assert [driver.faults for driver in drivers] == [[]] * len(bots)
    return [standing.score for standing in state.standings()], seen


@pytest.mark.parametrize(
    "bots", [("greedy", "random"), ("smart", "greedy"), ("champion", "smart")], ids="-".join
)
def test_each_bundled_bot_beats_the_one_below(bots):
    scores = [play(bots[::order], 1, 30)[0][::order] for order in (1, -1)]
    assert all(stronger > weaker for stronger, weaker in scores), scores


@pytest.mark.parametrize("bot", ["smart", "champion"])
def test_it_attacks_a_copy_of_itself(bot):
    _, seen = play([bot, bot], 1, 30)
    assert seen[0, "Hit"] and seen[1, "Hit"]


def test_the_champion_takes_a_kill_but_avoids_a_hit_that_it_would_die_for():
    # A step forward brings each into the other's range, and there is room to retreat.
    middles = {2 * depth: symbol for depth, symbol in enumerate("...1.....2")}
    rows = []
    for row in range(19):
        hexes = ["V"] * (10 - abs(9 - row))
        hexes[len(hexes) // 2] = middles.get(row, "V")
        rows.append(" ".join(hexes))
    weapons = [{"laser": 1, "droid": 1}, {"mortar": 1, "droid": 1}]
    for theirs, is_hit in ((15, True), (100, False)):
        start = situation("\n".join(rows), weapons=weapons, health=[20, theirs])
        _, other = start.after(ask(load("champion"), start)).players
        assert (other.health < theirs) == is_hit


def test_the_champion_spends_a_unit_in_the_turn_that_mines_it():
    start = situation("R1\n. .\n.", weapons=[{"laser": 1, "droid": 1}], resources={"R": 2})
    assert ask(load("champion"), start) == [Mine(), Mine(), Upgrade("laser")]


def test_the_champion_brings_its_package_to_a_tournament(tmp_path):
    own_source("champion", BOX).freeze(tmp_path / "frozen", None, 30)
    (archive,) = (tmp_path / "frozen").iterdir()
    with zipfile.ZipFile(archive) as files:
        assert {"champion.py", "tactics/__init__.py", "tactics/duel.py"} <= set(files.namelist())


@pytest.mark.parametrize("bot", ["greedy", "smart", "champion"])
def test_it_mines_upgrades_and_kills_and_pays_no_penalty(bot):
    _, seen = play([bot, "random"], 1, 25)
    assert all([seen[0, "Mined"], seen[0, "Upgraded"], seen[1, "Died"]]), seen
    assert not seen[0, "Penalised"]


def test_they_cope_with_a_crowd_and_with_no_room():
    scores, _ = play(["champion", "smart", "greedy", "random"] * 2, 1, 3)
    assert max(scores) > 0
    for bots in permutations(["greedy", "smart", "champion"], 2):
        assert min(play(bots, 1, 3, WALLED_IN_MAP)[0]) == -60


def test_without_bots_as_many_play_as_the_map_has_spawns():
    result = arena.run("skyport", map="triad", rounds=1, in_process=True)
    assert [player.name for player in result.players] == ["random", "greedy", "smart"]
