import gzip
import json
import os
import random
from pathlib import Path

import numpy
import pytest

import arena
from arena.transports.python import chance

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


def test_a_bot_has_its_seats_environment_and_the_caller_keeps_its_own():
    Path("bot.py").write_text(BOT)
    before = dict(os.environ)
    inside, outside = (
        arena.run("robotrace", ["bot.py"] * 2, rounds=1, seed=1, in_process=in_process).players
        for in_process in (True, False)
    )
    assert [player.name for player in inside] == [player.name for player in outside]
    assert all(player.name.isdigit() for player in inside)
    assert dict(os.environ) == before


WANDERER = """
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
    def move(self, status):
        return []
players = [Bot()]
"""


def draws():
    return random.gauss(0, 1), random.random(), numpy.random.normal(), numpy.random.rand()


def start_drawing():
    random.seed(5)
    numpy.random.seed(5)
    draws()  # leaves a spare normal variate in both


@pytest.mark.parametrize("copies_memory", [True, False])
def test_bots_and_the_caller_each_keep_their_chance_and_their_folder(monkeypatch, copies_memory):
    def printed(in_process):
        path = Path(f"{in_process}.arena")
        options = {"rounds": 9, "seed": 1, "replay": path, "in_process": in_process}
        result = arena.run("robotrace", ["bots/bot.py"] * 2, **options)
        assert not any(player.first_faults for player in result.players)
        records = map(json.loads, gzip.decompress(path.read_bytes()).splitlines())
        return [r.get("output", "").split() for one in records for r in one.get("replies", ())]

    assert chance._MEMORY is not None
    if not copies_memory:
        monkeypatch.setattr(chance, "_MEMORY", None)
    Path("bots").mkdir()
    Path("bots/bot.py").write_text(WANDERER)
    start_drawing()
    expected, folder = draws(), Path.cwd()
    start_drawing()
    inside = printed(in_process=True)
    assert (draws(), Path.cwd()) == (expected, folder)
    assert inside[-1][0] == "below"
    assert inside == printed(in_process=False)
