"""Bots written as APBC's students write them, in real matches on both transports."""

import subprocess
import sys
from pathlib import Path
from textwrap import dedent, indent

import pytest

import arena
from arena.core.replay.file_format import read_replay
from tests.support import arena_command

IDLE_BOT = "class Bot:\n    def move(self, status): return []\n"


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text), encoding="utf-8")
    return name


def bot(name, move="pass", top="", methods=""):
    """A bot that inherits nothing, and stands still unless `move` returns."""
    body = f"def move(self, status):\n{indent(dedent(move), '    ')}\n    return []\n"
    members = indent(body + dedent(methods), "    ")
    return write(name, f"{dedent(top)}\nclass Bot:\n{members}\nplayers = [Bot()]\n")


class Match:
    def __init__(self, bots, in_process, rounds=1, faults=False):
        write("open.dat", "........\n" * 8)
        options = {"rounds": rounds, "seed": 5, "map": "open.dat", "timeout": 60}
        result = arena.run("robotrace", bots, replay="m.arena", in_process=in_process, **options)
        self.players = result.players
        self.faults = [player.first_faults for player in self.players]
        assert faults or not any(self.faults), self.faults
        *self.steps, _ = read_replay(Path("m.arena"))[1]
        replies = [reply for step in self.steps for reply in step.replies]
        self.printed = [
            "".join(reply.output for reply in replies if reply.seat == seat).splitlines()
            for seat in range(len(self.players))
        ]


@pytest.fixture(params=[False, True], ids=["own process", "in process"])
def play(request):
    return lambda *bots, **options: Match(bots, request.param, **options)


def test_the_calls_their_order_and_the_one_status(play):
    write(
        "ada-RobotRace.py",
        """
        from player_base import Player
        class Ada(Player):
            def reset(self, *arguments):
                self.player_name, self.first = "Ada", self.status
                print(self.player_modname, arguments, self.status.gold, self.status.params.rounds)
            def round_begin(self, r):
                print("round", r, self.status.gold)
            def set_mines(self, status):
                status.map[0, 0].note = "mines"
                return super().set_mines(status)
            def move(self, status):
                print(status is self.status is self.first, status.map[0, 0].note)
                yield from ()
            def air_strike(self, status):
                print("not a call of this game")
        players = [Ada()]
        """,
    )
    match = play("ada-RobotRace.py", rounds=2)
    rounds = ["round 1 100", "True mines", "round 2 101", "True mines"]
    assert match.printed == [["ada-RobotRace (0, 1, 8, 8) 99 2", *rounds]]
    assert match.players[0].name == "Ada"


def test_our_modules_replace_a_bots_copies_with_or_without_the_game_prefix(play):
    for name in ("game_utils", "simulator"):
        write(f"{name}.py", "raise RuntimeError('the copy was imported')")
        write(f"Game/{name}.py", "raise RuntimeError('the copy was imported')")
    write("tools.py", "from Game.game_utils import Direction")
    top = """
        import game_utils, player_base, shortestpaths, simulator, tools
        import Game.simulator, Game.tools
        from Game import player_base as base
        from Game.shortestpaths import AllShortestPaths
    """
    move = """
        print(tools.Direction is game_utils.Direction, Game.tools is tools, base is player_base)
        print(Game.simulator is simulator, AllShortestPaths is shortestpaths.AllShortestPaths)
        return [tools.Direction.up]
    """
    match = play(bot("my bot-v1.2.py", move, top))
    assert match.printed == [["True True True", "True True"]]
    assert match.players[0].score == 99


def test_bots_keep_their_own_helpers_data_and_temp_files(play):
    top = "import helper, os, pickle, tempfile\nTEMP = os.path.join(tempfile.gettempdir(), 'mem')"
    move = """
        for name in (TEMP, "notes.txt"):
            with open(name, "a") as file:
                file.write(helper.WORD)
        import helper as again
        pickle.loads(pickle.dumps([self, again.Memory(), status]))
        for name in (TEMP, "notes.txt", "data/word.txt"):
            with open(name) as file:
                print(file.read())
    """
    for word in "ab":
        write(f"{word}/helper.py", f"WORD = {word!r}\nclass Memory: pass")
        write(f"{word}/data/word.txt", word.upper())
        bot(f"{word}/my-bot.py", move, top)
    match = play("a/my-bot.py", "b/my-bot.py", "a/my-bot.py", rounds=2)
    assert ["".join(lines) for lines in match.printed] == ["aaAaaaaA", "bbBbbbbB", "aaAaaaaA"]
    assert not list(Path().rglob("notes.txt"))


TEAM = f"""{IDLE_BOT}
class Left(Bot): player_name = "left"
class Right(Bot): player_name = "right"
players = [Left(), Right()]
"""


def test_each_entry_of_players_is_a_robot_unless_one_is_picked(play):
    write("team.py", TEAM)
    names = [player.name for player in play("team.py", "team.py:1", "team.py:Left").players]
    assert names == ["left", "right", "right-2", "left-2"]


def test_a_wrong_pick_lists_the_entries(play):
    with pytest.raises(arena.InputError, match="0 or Left, 1 or Right"):
        play(write("team.py", TEAM) + ":Middle")


def test_helpers_and_the_runner_are_skipped_with_a_warning(play, caplog):
    write("helper.py", "def distance(): pass")
    write("runRobotRace.py", "import ada\nfor p in ada.players: raise SystemExit")
    bot("ada.py")
    assert [player.name for player in play("*.py").players] == ["ada"]
    assert "helper.py is skipped" in caplog.text and "runRobotRace.py is skipped" in caplog.text


def test_failed_imports_say_what_to_do(play):
    write("game_utils.py", "def my_search(): pass")
    lacking = bot("lacking.py", top="import no_such_package")
    edited = bot("edited.py", top="from game_utils import my_search")
    (package,), (addition,) = play(lacking, edited, faults=True).faults
    assert package.cause == "the package 'no_such_package' is not installed (lacking.py, line 1)"
    assert "-m pip install no_such_package" in package.detail
    assert "'my_search' from 'game_utils' (edited.py, line 1)" in addition.cause
    assert "a file of another name" in addition.detail


def test_an_error_in_one_call_costs_only_that_call(play):
    methods = """
        def reset(self, *arguments): raise KeyError("reset")
        def round_begin(self, r): raise KeyError("round_begin")
        def set_mines(self, status): raise KeyError("set_mines")
    """
    top = "from game_utils import Direction"
    clumsy = bot("clumsy.py", "return [Direction.up]", top, methods)
    results = "None, Direction.up, [Direction.up, None]"
    wrong = bot("wrong.py", "return RESULTS.pop()", f"{top}\nRESULTS = [{results}]")
    raising = bot("raising.py", "1 / 0")
    clumsy, wrong, raising = play(clumsy, wrong, raising, rounds=3, faults=True).players
    assert (clumsy.name, clumsy.faults["error"], clumsy.score) == ("clumsy", 7, 99)
    assert (wrong.faults["invalid"], wrong.score) == (3, 102)
    assert (raising.faults["error"], raising.score) == (3, 102)
    assert raising.first_faults[0].cause.endswith("division by zero (raising.py, line 4)")


@pytest.mark.parametrize("pair", ["[x, y]", "numpy.array([x, y])"])
def test_a_mine_is_any_pair_and_is_priced_from_the_true_position(play, pair):
    methods = f"""
        def set_mines(self, status):
            x, y = status.x + (3 if status.x < 4 else -3), status.y
            print(status.map[x, y].status)
            status.x, status.gold = x, 10_000
            return [{pair}] if status.goldPotRemainingRounds == 19 else []
    """
    top = "import numpy" if "numpy" in pair else ""
    match = play(bot("miner.py", top=top, methods=methods), rounds=2)
    assert (match.printed, match.players[0].score) == ([[".", "&"]], 101 - 6)


def test_chance_gives_the_same_match_on_both_transports():
    top = "import random, numpy\nfrom game_utils import Direction\nprint(numpy.random.rand())"
    move = """
        print(random.random(), random.gauss(0, 1), numpy.random.rand(), numpy.random.normal())
        return [random.choice(list(Direction)), numpy.random.choice(list(Direction))]
    """
    bots = [bot("dice.py", move, top)] * 2
    apart, inside = (Match(bots, in_process, rounds=6) for in_process in (False, True))
    assert apart.printed == inside.printed
    assert not set(apart.printed[0]) & set(apart.printed[1])
    assert [step.frame for step in apart.steps] == [step.frame for step in inside.steps]


def test_forty_robots(play):
    top = "from game_utils import nameFromPlayerId"
    move = "str(status); print(nameFromPlayerId(status.player), len(status.others))"
    printed = play(*[bot("crowd.py", move, top)] * 40).printed
    assert len({line for (line,) in printed if line.endswith(" 40")}) == 40


@pytest.mark.parametrize("stop", ["breakpoint()", "import pdb; pdb.set_trace()"])
def test_a_debugger_works_in_process(stop, monkeypatch):
    monkeypatch.delenv("PYTHONBREAKPOINT", raising=False)
    words = ["--bots", bot("ada.py", stop), "--rounds", 1, "--timeout", 0.001, "--no-replay"]
    typed = "p f'gold is {status.gold}'\nimport time; time.sleep(0.01)\ncontinue\n"
    done = arena_command("run", "robotrace", *words, "--in-process", "--json", input=typed)
    assert "gold is 100" in done.stderr and "(Pdb)" not in done.stdout
    assert done.returncode == 0 and '"decisions": 1' in done.stdout
    assert '"kind": "timeout", "round": 1' not in done.stdout


def test_apbcs_modules_exist_for_bots_only():
    bot("ada.py", top="import game_utils, player_base, shortestpaths, simulator, Game.game_utils")
    script = """
        import arena, importlib.util
        result = arena.run("robotrace", ["ada.py"], rounds=1, in_process=True)
        names = "game_utils", "player_base", "shortestpaths", "simulator", "Game"
        print(result.players[0].first_faults, [n for n in names if importlib.util.find_spec(n)])
    """
    done = subprocess.run([sys.executable, "-c", dedent(script)], capture_output=True, text=True)
    assert done.stdout == "[] []\n", done.stderr
