"""A bot's clock counts what the bot does, and not what else runs on the machine."""

import contextlib
import os
import signal
import subprocess
import sys
from time import perf_counter, sleep

import pytest

import arena
from arena.core.tasks import run_blocking
from arena.core.transport import Output
from arena.transports.process.bot_clock import wait_for_bot
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir
from tests.support import require_sandbox
from tests.transports.matches import faults
from tests.transports.rivals import DETACH_FIVE, THINK

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it measures through /proc")

LIMIT = 0.1


@pytest.fixture(autouse=True)
def _one_core():
    """Then the busy processes compete with the bot on a machine of any size."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {sorted(cores)[os.getpid() % len(cores)]})
    yield
    os.sched_setaffinity(0, cores)


@pytest.fixture
def busy_machine():
    loop = ["sh", "-c", "while :; do :; done"]
    others = [subprocess.Popen(loop, start_new_session=True) for _ in range(3)]
    yield
    for other in others:
        other.kill()
        other.wait()


@pytest.fixture(params=[None, SandboxLimits()], ids=["plain", "sandbox"])
def start(request, tmp_path):
    if request.param:
        require_sandbox()

    def start(work):
        code = f"import os{THINK}print(flush=True)\ninput()\n{work}\nprint(flush=True)"
        command = [sys.executable, "-S", "-c", f"{code}\ninput()"]
        process = SeatDir(match_dir, tmp_path, 0).spawn(command, Output())
        run_blocking(process.read_line(perf_counter() + 60))
        return process

    with contextlib.closing(MatchDir(request.param)) as match_dir:
        yield start


def is_in_time(process, seconds=LIMIT):
    process.send(b"\n")
    return run_blocking(wait_for_bot(process, process.read_line, seconds)) is not None


@pytest.mark.parametrize(
    ("work", "in_time"),
    [
        (f"think({LIMIT / 2})", True),
        (f"think({LIMIT * 1.5})", False),
        (f"time.sleep({LIMIT * 4})", False),
    ],
)
def test_only_waiting_for_a_core_is_free(start, request, work, in_time):
    process = start(work)
    request.getfixturevalue("busy_machine")
    assert is_in_time(process) == in_time


def test_a_bot_pays_for_its_own_busy_processes(start):
    own = "for _ in range(4):\n  if not os.fork(): think(60)"
    assert not is_in_time(start(f"{own}\nthink({LIMIT * 0.7})"))


def test_a_busy_rival_is_paused_only_while_the_bot_thinks(start):
    bot, rival = start("think(0.3)"), start("think(60)")
    rival.send(b"\n")
    before = rival.cpu_usage().seconds
    assert is_in_time(bot, 0.5)
    assert rival.cpu_usage().seconds - before < 0.2
    assert rival.cpu_usage().is_runnable


def test_a_freeze_of_the_machine_does_not_count(start):
    process, calls = start("think(0.1)"), []

    def read(deadline):
        if len(calls) == 1:
            os.kill(process.child.pid, signal.SIGSTOP)
            sleep(0.5)
            os.kill(process.child.pid, signal.SIGCONT)
        calls.append(deadline)
        return process.read_line(deadline)

    process.send(b"\n")
    assert run_blocking(wait_for_bot(process, read, 0.3)) is not None


@pytest.mark.parametrize("sandbox", [False, True])
def test_detached_busy_processes_cost_a_rival_nothing_and_are_counted(tmp_path, sandbox):
    if sandbox:
        require_sandbox()
    bot = "class Bot:\n  def move(self, status):\n    {}\n    return []\nplayers = [Bot()]"
    (tmp_path / "thinker.py").write_text(THINK + bot.format(f"think({LIMIT / 2})"))
    (tmp_path / "hog.py").write_text(DETACH_FIVE + bot.format("detach_five(); time.sleep(0.03)"))
    bots = [tmp_path / "thinker.py", tmp_path / "hog.py"]
    thinker, hog = arena.run("robotrace", bots, rounds=8, timeout=LIMIT, sandbox=sandbox).players
    assert faults(thinker) == {}
    assert thinker.total_cpu_seconds >= 8 * LIMIT / 2
    assert hog.total_cpu_seconds > hog.cpu_seconds + 0.03
