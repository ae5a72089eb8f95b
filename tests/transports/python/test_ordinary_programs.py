"""What works when Python runs a bot as a script also works in a match."""

import shutil

import pytest

import arena
from arena.games.robotrace.course import UNCHANGED_COPIES, player_base, shortestpaths
from arena.transports.python.fingerprint import fingerprint
from tests.support import require_sandbox

IDLE = """
class Bot:
    def move(self, status):
        return []
players = [Bot()]
"""
ORDINARY = """
import multiprocessing, pickle, platform
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
import arena, helper
from shortestpaths import OWN

class Table:
    pass

def think(direction):
    from game_utils import Direction
    assert (arena.SIZE, platform.NAME, helper.WORD) == (30, "mine", "Grüße")
    return [Direction(direction)], Table()

class Bot:
    def reset(self, *arguments):
        from game_utils import Direction
        assert type(pickle.loads(Path("table.pkl").read_bytes())) is Table
        Path(__file__).with_name("cache").touch(exist_ok=False)
        Path(helper.__file__).with_name("notes").touch(exist_ok=False)
        for method in METHODS & set(multiprocessing.get_all_start_methods()):
            with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
                moves, table = pool.submit(think, Direction.up).result()
            assert moves == [Direction.up] and type(table) is Table

    def move(self, status):
        helper.fail()

players = [Bot()]
"""


def folder(path, **files):
    path.mkdir()
    for name, text in files.items():
        (path / f"{name}.py").write_text(text, "utf-8")
    return path / "bot.py"


def first_faults(bots, **options):
    result = arena.run("robotrace", bots, rounds=1, seed=1, timeout=60, **options)
    return [player.first_faults for player in result.players]


@pytest.mark.parametrize("option", ["plain", "sandbox", "in_process"])
def test_pools_pickles_files_and_helpers_work(tmp_path, option):
    if option == "sandbox":
        require_sandbox()
    # Python's fork server would outlive a match in this process.
    methods = {"spawn"} if option == "in_process" else {"spawn", "forkserver"}
    own = tmp_path / "own"
    helpers = {"arena": "SIZE = 30", "platform": "NAME = 'mine'", "shortestpaths": "OWN = 1"}
    folder(own, **helpers)
    bot = own / "my-bot.v2.py"
    bot.write_text(f"METHODS = {methods}{ORDINARY}", "utf-8")
    (own / "helper.py").write_text("WORD = 'Grüße'\ndef fail(): 1 / 0", "cp1252")
    (own / "table.pkl").write_bytes(b"c__main__\nTable\n)R.")
    before = set(own.iterdir())
    taken = folder(tmp_path / "taken", bot=f"from time import MINE{IDLE}", time="MINE = 1")

    options = {} if option == "plain" else {option: True}
    (error,), (crash,) = first_faults([bot, taken], **options)
    assert error.cause == "ZeroDivisionError: division by zero (helper.py, line 2)"
    assert option == "sandbox" or f'"{own / "helper.py"}", line 2' in error.detail
    assert set(own.iterdir()) == before
    assert crash.cause.startswith("rename your file time.py")


def test_only_changed_copies_of_apbcs_modules_are_used(tmp_path, monkeypatch):
    monkeypatch.setitem(UNCHANGED_COPIES, "player_base", [fingerprint("class Player: pass")])
    check = f"""
import player_base, shortestpaths, Game.player_base
assert Game.player_base is player_base
raise ValueError(player_base.__name__, shortestpaths.__name__){IDLE}"""
    same = folder(tmp_path / "same", bot=check, player_base="class Player:\r\n 'Hi'\r\n pass # x")
    shutil.copy(shortestpaths.__file__, same.parent)
    changed = folder(tmp_path / "changed", bot=check, player_base="class Player: x = 1")
    (ours,), (theirs,) = first_faults([same, changed], in_process=True)
    assert str((player_base.__name__, shortestpaths.__name__)) in ours.cause
    assert str(("player_base", shortestpaths.__name__)) in theirs.cause


def test_a_fingerprint_is_the_same_in_every_version_of_python():
    assert fingerprint("class A:\n def f(self, x): return x[1, 2] or 'a'") == "72d58b35752ca19f"


def test_a_bot_called_random_does_not_hide_pythons_module(tmp_path):
    code = f"import random\nrandom.choice([1]){IDLE}"
    bot = folder(tmp_path / "bots", bot=code, random=code)
    assert not any(first_faults([bot, bot.with_name("random.py")], in_process=True))
