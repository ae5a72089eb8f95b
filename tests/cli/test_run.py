import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import arena
from arena.core import limits
from arena.core.replay.file_format import read_replay
from tests.support import ARENA, ROOT, arena_command, run_json

NOISY = """
class Noisy:
    player_name = "\\x1b]0;title\\x07[bold]x\\ny"
    def round_begin(self, r):
        print("hello", r, "\\x1b[2J")
    def move(self, status):
        return [1 / 0]
players = [Noisy()]
"""


def test_run_prints_a_table_and_saves_a_replay():
    done = arena_command("run", "robotrace", "--bots", *ROOT.glob("bots/*.py"), "--rounds", 60)
    assert (done.returncode, done.stderr) == (0, "")
    heading, _, *rows = done.stdout.split("\n\n")[0].splitlines()
    assert heading.split()[:5] == ["rank", "bot", "gold", "pots", "crashes"]
    assert re.search(r"60 rounds, seed \d+", done.stdout)

    replay = Path(done.stdout.split("Replay: ")[1].strip())
    assert list(Path("replays").iterdir()) == [replay]
    *_, ending = read_replay(replay)[1]
    ranked = sorted(ending.players, key=lambda player: player.rank)
    assert [row.split()[:3] for row in rows] == [
        [str(p.rank), p.name, str(p.score)] for p in ranked
    ]
    assert {player.name for player in ranked} == {"random", "greedy", "smart", "champion"}
    verified = arena_command("verify", replay)
    assert (verified.returncode, "OK, 60 rounds" in verified.stdout) == (0, True)


def test_json_is_all_that_is_on_standard_output_and_equals_the_api():
    Path("noisy.py").write_text(NOISY)
    bots = ["smart", "noisy.py", "smart"]
    options = ["--rounds", 20, "--seed", 0, "--no-replay", "--show-output"]
    result = run_json("robotrace", "--bots", *bots, *options)
    players = result.pop("players")
    assert result == {"game": "robotrace", "seed": 0, "rounds": 20, "replay": None}
    assert [players[0]["name"], players[2]["name"]] == ["smart", "smart-2"]
    assert players[1]["faults"] == {"timeout": 0, "error": 20, "invalid": 0, "crash": 0}
    expected = arena.run("robotrace", bots, rounds=20, seed=0).players
    assert [(p["rank"], p["score"]) for p in players] == [(p.rank, p.score) for p in expected]
    assert not Path("replays").exists()


def test_output_is_hidden_until_asked_for_and_stays_text():
    Path("noisy.py").write_text(NOISY)
    words = ["run", "robotrace", "--bots", "noisy.py", "--rounds", 2]
    quiet, live = arena_command(*words), arena_command(*words, "--show-output")
    assert "hello" not in quiet.stdout + quiet.stderr
    assert "--show-output" in quiet.stdout
    assert "error in round 1 (first of 2): ZeroDivisionError" in quiet.stdout
    assert "return [1 / 0]" in quiet.stdout
    assert "\\x1b]0;title\\x07[bold]x y" in quiet.stdout
    assert "round 2] hello 2 \\x1b[2J" in live.stderr
    assert "\x1b" not in quiet.stdout + live.stdout + live.stderr


def test_apbcs_flags_and_the_order_of_overrides():
    Path("c.yaml").write_text("rounds: 9\nvisibility: 1\ngoldPerRound: 4\n")
    flags = ["--number", 3, "--density=0.1", "--allow_jumps", "--mine_mode", "damage"]
    sets = ["--config", "c.yaml", "--set", "visibility=2", "--set", "rounds=5"]
    run_json("robotrace", "--bots", ROOT / "bots" / "gr*.py", *flags, *sets, "--replay", "r.arena")
    header, _ = read_replay(Path("r.arena"))
    wanted = {"rounds": 3, "density": 0.1, "allow_jumps": True, "mine_mode": "damage"}
    assert header.settings.items() >= {**wanted, "visibility": 2, "gold_per_round": 4}.items()
    assert [Path(seat.bot).name for seat in header.seats] == ["greedy.py"]


def test_in_process_says_what_it_cannot_do():
    done = arena_command("run", "robotrace", "--in-process", "--rounds", 1, "--no-replay")
    assert (done.returncode, "cannot stop a hung bot" in done.stderr) == (0, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run robotrase", "Did you mean 'robotrace'"),
        ("run robotrace --bots smrt", "Did you mean 'smart'"),
        ("run robotrace --map ~nobody-at-all/x.dat", "there is no map"),
        (f"run robotrace --bots {'x' * 300}", "there is no bot"),
        ("run robotrace --bots none/*.py", "no file matches"),
        ("run robotrace --bots --json", "--bots needs at least one bot"),
        ("run robotrace --round 5", "Did you mean '--rounds'"),
        ("run robotrace smart", "Bots go after --bots"),
        ("run robotrace --rounds 0", "rounds cannot be '0'"),
        ("run robotrace --seed -1", "seed cannot be -1"),
        ("run robotrace --set visibility", "KEY=VALUE"),
        ("run robotrace --set goldPerRond=1", "nearest is 'goldPerRound'"),
        ("run robotrace --replay .", "is not a file"),
        ("run robotrace --set width=1 --set height=2", "too few for 4 robots"),
        ("verify none.arena", "none.arena: cannot be read"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(words, message):
    done = arena_command(*words.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert done.stderr.count("\n") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar():
    ours, theirs = os.openpty()
    command = [*ARENA, "run", "robotrace", "--rounds", "5", "--no-replay"]
    environment = {**os.environ, "TERM": "xterm"}
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, env=environment, check=True)
    assert b"round 0 of 5" in os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize("option", ["--bots", "--map", "--config"])
def test_a_replay_does_not_replace_a_file_that_the_match_reads(option):
    text = {"--bots": NOISY, "--map": "....\n....\n", "--config": "rounds: 1\n"}[option]
    Path("mine.py").write_text(text)
    done = arena_command("run", "robotrace", option, "mine.py", "--replay", "./mine.py")
    assert (done.returncode, Path("mine.py").read_text()) == (2, text)


def test_the_child_of_an_in_process_bot_cannot_print_into_the_json():
    Path("bot.py").write_text(f"import os\nos.system('echo noise')\n{NOISY}")
    assert run_json("robotrace", "--bots", "bot.py", "--rounds", 1, "--in-process")["rounds"] == 1


def test_a_folder_too_large_to_copy_gives_one_warning():
    Path("bot.py").write_text(NOISY)
    Path("large.bin").write_bytes(bytes(limits.COPIED_BYTES + 1))
    done = arena_command("run", "robotrace", "--bots", "bot.py", "bot.py", "--rounds", 1)
    assert done.stderr.count("too large to copy") == 1
