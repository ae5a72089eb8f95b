import gzip
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import numpy
import pytest

import arena

BOT = """
import os, tempfile
class Bot:
    def reset(self, *_):
        assert os.environ["TMPDIR"] == tempfile.gettempdir()
        self.player_name = os.environ["ARENA_BOT_SEED"]
    def move(self, status):
        return []
players = [Bot()]
"""


def environment_of_a_child():
    code = "import os; print(sorted(os.environ.items()))"
    return subprocess.check_output([sys.executable, "-S", "-c", code], text=True)


def test_a_bot_has_its_seats_environment_and_the_caller_keeps_its_own():
    Path("bot.py").write_text(BOT)
    before = dict(os.environ), environment_of_a_child()
    inside, outside = (
        arena.run("robotrace", ["bot.py"] * 2, rounds=1, seed=1, in_process=in_process).players
        for in_process in (True, False)
    )
    assert [player.name for player in inside] == [player.name for player in outside]
    assert all(player.name.isdigit() for player in inside)
    assert (dict(os.environ), environment_of_a_child()) == before


RANDOM_BOT_IN_SUBFOLDER = """
import os, random, subprocess, sys
from random import gauss
import numpy
class Bot:
    def reset(self, *_):
        os.mkdir("below")
        os.chdir("below")
        child = [sys.executable, "-c", "import os; print(os.environ['ARENA_BOT_SEED'])"]
        assert subprocess.check_output(child, text=True).strip() == os.environ["ARENA_BOT_SEED"]
    def round_begin(self, number):
        print(os.path.basename(os.getcwd()), random.random(), gauss(0, 1))
        if number % 3:
            print(numpy.random.normal())
        if number in (3, 4):  # the same state twice: without a cached normal value, then with one
            numpy.random.seed(0)
            numpy.random.normal(size=5 - number)
    def move(self, status):
        return []
players = [Bot()]
"""


def draws():
    return random.gauss(0, 1), random.random(), numpy.random.normal(), numpy.random.rand()


def start_drawing():
    random.seed(5)
    numpy.random.seed(5)
    draws()  # leaves a cached normal value in both generators


def test_bots_and_the_caller_each_keep_their_random_state_and_their_folder():
    def printed(in_process):
        path = Path(f"{in_process}.arena")
        options = {"rounds": 9, "seed": 1, "replay": path, "in_process": in_process}
        result = arena.run("robotrace", ["bots/bot.py"] * 2, **options)
        assert not any(player.first_faults for player in result.players)
        records = map(json.loads, gzip.decompress(path.read_bytes()).splitlines())
        return [r.get("output", "").split() for one in records for r in one.get("replies", ())]

    Path("bots").mkdir()
    Path("bots/bot.py").write_text(RANDOM_BOT_IN_SUBFOLDER)
    start_drawing()
    expected, folder = draws(), Path.cwd()
    start_drawing()
    inside = printed(in_process=True)
    assert (draws(), Path.cwd()) == (expected, folder)
    assert inside[-1][0] == "below"
    assert inside == printed(in_process=False)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot remove a working directory")
def test_a_bot_may_remove_the_folder_that_it_is_in():
    vanish = "os.mkdir('gone'); os.chdir('gone'); os.rmdir('../gone')"
    Path("bot.py").write_text(BOT.replace("class Bot", f"{vanish}\nclass Bot"))
    folder = Path.cwd()
    (player,) = arena.run("robotrace", ["bot.py"], rounds=2, in_process=True).players
    assert (player.decisions, player.first_faults, Path.cwd()) == (2, [], folder)
