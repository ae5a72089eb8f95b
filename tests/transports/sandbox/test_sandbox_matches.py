"""Whole matches in the sandbox."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import psutil
import pytest

import arena
from arena.api.match import plan_match, play
from arena.core.config import option_overrides
from arena.core.registry import find_game
from arena.core.replay.file_format import read_replay
from arena.core.runner import Step
from arena.games.skyport.adapters.program_player import PORT
from arena.transports.sandbox.limits import SandboxLimits
from tests.support import ARENA, ROOT, arena_command, eventually, kit, require, require_sandbox
from tests.transports.matches import BOTS, faults, script
from tests.transports.rivals import FILLER, HOG, THINKER

NOBODY = 65534


@pytest.fixture(autouse=True)
def _sandbox():
    require_sandbox()


def match(game, *bots, replay=None, timeout="30", limits=None):
    overrides = option_overrides(rounds="1", timeout=timeout)
    plan = plan_match(find_game(game), list(map(str, bots)), None, overrides, 1, print)
    return play(plan, print, replay, sandbox=limits or SandboxLimits()).players


def test_java_c_and_shell_bots_build_and_play(tmp_path):
    require("javac")
    require("gcc")
    (tmp_path / "bot.yaml").write_text("build: gcc -o bot bot.c\nrun: bot\n")
    (tmp_path / "bot.c").write_text('#include <stdio.h>\nint main() { puts("{}"); }\n')
    players = match(
        "robotrace", kit("robotrace", "java"), ROOT / "bots/shell/prospector.sh", tmp_path
    )
    assert [faults(player) for player in players] == [{}, {}, {}]
    assert not (tmp_path / "bot").exists()


def test_python_and_node_bots_play():
    require("node")
    bots = ("greedy", kit("roborally", "javascript"))
    assert [faults(player) for player in match("roborally", *bots)] == [{}, {}]


def test_bots_with_a_built_in_port_each_have_it_to_themselves(tmp_path):
    require("node")
    shutil.copytree(kit("skyport", "javascript"), tmp_path, dirs_exist_ok=True)
    (tmp_path / "bot.yaml").write_text(f"run: node client.js localhost {PORT}\n")
    assert [faults(player) for player in match("skyport", tmp_path, tmp_path)] == [{}, {}]


def test_a_pool_shares_a_large_numpy_table(tmp_path):
    (tmp_path / "bot.py").write_text("""
import multiprocessing, time, numpy
TABLE = numpy.ones(150 * 2**20 // 8)
def part(number):
    time.sleep(0.15)
    return TABLE[number]
class Bot:
    def move(self, status):
        with multiprocessing.get_context("fork").Pool(8) as pool:
            assert sum(pool.map(part, range(8))) == 8
        return []
players = [Bot()]
""")
    [player] = arena.run(
        "robotrace", tmp_path / "bot.py", rounds=1, timeout=30, sandbox=True
    ).players
    assert faults(player) == {}


@pytest.mark.parametrize("game", ["robotrace", "roborally", "skyport"])
def test_a_program_that_passes_a_limit_is_told_which(tmp_path, game):
    fill = "for n in 1 2 3; do head -c 999999 /dev/zero >$n; done; sleep 30"
    connect = '[ -z "$ARENA_PORT" ] || exec 3<>/dev/tcp/127.0.0.1/$ARENA_PORT'
    (tmp_path / "bot.sh").write_text(f"{connect}\n{fill}")
    (tmp_path / "bot.yaml").write_text("run: bash bot.sh\n")
    player, _ = match(game, tmp_path, "random", limits=SandboxLimits(disk_mb=1))
    assert "wrote more than 1 MB of files" in player.first_faults[0].cause


def test_a_hung_bot_is_shown_where_it_was(tmp_path):
    match("robotrace", BOTS / "hung.py", replay=tmp_path / "match", timeout="0.2")
    steps = [step for step in read_replay(tmp_path / "match")[1] if isinstance(step, Step)]
    (fault,) = steps[-1].replies[0].faults
    assert fault.cause.startswith("hung")
    assert 'File "/bot/hung.py"' in fault.detail


@pytest.mark.parametrize("name", ["sleeper.sh", "sleeper.py"])
def test_bots_die_with_the_arena(tmp_path, name):
    bot = script(tmp_path / "bot" / name, "exec sleep 60")
    if name.endswith(".py"):
        bot.write_text("import os; os.execlp('sleep', 'sleep', '60')\nplayers = []")
    words = ["run", "robotrace", "--sandbox", "--no-replay", "--bots", bot]
    with subprocess.Popen([*ARENA, *words]) as command:

        def sleepers():
            try:
                descendants = psutil.Process(command.pid).children(recursive=True)
                return [member for member in descendants if member.name() == "sleep"]
            except psutil.NoSuchProcess:
                return []

        (sleeper,) = eventually(sleepers)
        command.kill()
    eventually(lambda: not sleeper.is_running())


def test_without_bubblewrap_nothing_is_run(tmp_path):
    done = arena_command("run", "robotrace", "--sandbox", env={"PATH": str(tmp_path)}, cwd=tmp_path)
    assert done.returncode == 2
    assert "apt install bubblewrap" in done.stderr
    assert not list(tmp_path.iterdir())


CHECKING_BOT = """
import os, threading, time
from pathlib import Path
assert "CapPrm:\\t0000000000000000" in Path("/proc/1/status").read_text()
open("/tmp/taken", "x").close()  # by each seat in its own
home = Path({home!r})
assert (home / "checkout/arena/__init__.py").exists()
assert not any((home / name).exists() for name in {secrets!r})
assert not os.access(home / "checkout/arena/__init__.py", os.W_OK)
try:
    for _ in range(300):
        threading.Thread(target=time.sleep, args=[60], daemon=True).start()
except RuntimeError:
    from greedy import players
"""


def test_an_ordinary_user_with_everything_in_the_home_folder():
    """If the tests run as root, this match runs as the user nobody, on the system's Python."""
    is_root = os.getuid() == 0
    python = Path("/usr/bin/python{}.{}".format(*sys.version_info) if is_root else sys.executable)
    if not python.exists():
        pytest.skip(f"there is no {python} for another user")
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        home = Path(name)
        shutil.copytree(ROOT / "arena", home / "checkout/arena")
        subprocess.run([python, "-m", "venv", "--without-pip", home / "venv"], check=True)
        (packages,) = home.glob("venv/lib/*/site-packages")
        installed = Path(sysconfig.get_path("purelib"))
        for pattern in ("msgspec", "psutil", "yaml", "course_arena-*"):
            for path in installed.glob(pattern):
                shutil.copytree(path, packages / path.name)
        shutil.copy(installed / "pyseccomp.py", packages)
        (packages / "checkout.pth").write_text(str(home / "checkout"))
        secrets = ["grades.csv", "checkout/grades.csv", "venv/grades.csv"]
        for secret in secrets:
            (home / secret).write_text("secret")
        (home / "bot").mkdir()
        shutil.copy(ROOT / "bots/skyport/greedy.py", home / "bot")
        (home / "bot/checking.py").write_text(CHECKING_BOT.format(home=name, secrets=secrets))
        for bot, code in {"thinker": THINKER, "hog": HOG, "filler": FILLER}.items():
            (home / f"bot/{bot}.py").write_text(code)
        if is_root:
            for path in (home, *home.rglob("*")):
                os.chown(path, NOBODY, NOBODY, follow_symlinks=False)
        done = subprocess.run(
            [home / "venv/bin/python", "-c", PLAY],
            cwd=home,
            env={"HOME": name, "PATH": os.environ["PATH"]},
            capture_output=True,
            timeout=120,
            **({"user": NOBODY, "group": NOBODY, "extra_groups": []} if is_root else {}),
        )
    assert done.returncode == 0, done.stderr.decode()
    checking, (thinker, _, filler) = map(json.loads, done.stdout.splitlines())
    assert checking == [[], []] and thinker == []
    assert any("wrote more than 1 MB of files" in cause for cause in filler)


PLAY = """
import json, os
from arena.api.match import MatchPlan, play
from arena.core.bots.lookup import find_bots
from arena.core.registry import find_game
from arena.transports.sandbox.limits import SandboxLimits
box = find_game("skyport")
def print_faults(names, limits, **settings):
    bots = find_bots(names, box, print)
    plan = MatchPlan(box, bots, box.game.settings_type(**settings), None, 1, [])
    players = play(plan, print, None, sandbox=limits).players
    print(json.dumps([[fault.cause for fault in one.first_faults] for one in players]))
print_faults(["bot/checking.py"] * 2, SandboxLimits(), rounds=1, timeout=30)
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
names = ["bot/thinker.py", "bot/hog.py", "bot/filler.py"]
print_faults(names, SandboxLimits(disk_mb=1), rounds=3, timeout=0.2)
"""
