"""A forked bot process behaves like a newly started Python."""

import gc
import os
import sys
from pathlib import Path
from unittest import mock

import psutil
import pytest

import arena
from tests.support import eventually

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the fork server")

BOT = """
import os, signal, time
from pathlib import Path
from player_base import Player

def server():
    "The parent of this bot's reaper."
    return int(Path(f"/proc/{{os.getppid()}}/stat").read_text().rpartition(")")[2].split()[1])

class Bot(Player):
    def move(self, status):
        note = Path({note!r}).write_text
        {}
        return []

players = [Bot()]
"""


def noted(*lines, may_fail=False):
    """What a bot that runs these lines passes to `note`."""
    note = Path("note").absolute()
    Path("bot.py").write_text(BOT.format("\n        ".join(lines), note=str(note)))
    [player] = arena.run("robotrace", ["bot.py"], rounds=1, seed=1, timeout=30).players
    assert may_fail or not player.first_faults
    return note.read_text()


def test_matches_share_a_fork_server_but_not_its_environment(monkeypatch):
    line = "note(f'{server()} {os.environ.get(\"COLOUR\")}')"
    monkeypatch.setenv("COLOUR", "red")
    parent, colour = noted(line).split()
    assert int(parent) != os.getpid() and colour == "red"
    monkeypatch.delenv("COLOUR")
    assert noted(line) == f"{parent} None"


def test_a_fork_server_ends_once_another_has_taken_its_place(monkeypatch):
    first = int(noted("note(str(server()))"))
    monkeypatch.setenv("TZ", "ODD-3")
    assert noted("note(time.tzname[0])") == "ODD"
    gc.collect()
    assert not psutil.pid_exists(first)


def test_a_fork_has_the_same_state_as_a_new_python(monkeypatch):
    line = (
        "import random; note(repr((sorted(os.listdir('/proc/self/fd')), os.listdir(),"
        " os.getsid(0) == os.getpid(), signal.getsignal(signal.SIGCHLD), hash('a'),"
        " random.random(), sorted(os.environ.keys() - {'PYTHONPATH'}), os.getppid())))"
    )
    Path("note").touch()
    forked, _, fork_server = noted(line).rpartition(",")
    monkeypatch.setenv("PYTHONPATH", "relative")
    assert noted(line) == f"{forked}, {os.getpid()})" != f"{forked},{fork_server}"


@pytest.mark.parametrize("last_line", ["pass", "os._exit(3)"])
def test_a_copy_that_leaves_its_group_and_its_parent_ends_with_the_match(last_line):
    pid = noted(
        "if not (child := os.fork()):",
        "    os.setsid()",
        "    os.chdir('/')",
        "    if not (grandchild := os.fork()): time.sleep(60); os._exit(0)",
        "    note(str(grandchild)); os._exit(0)",
        "os.waitpid(child, 0)",
        last_line,
        may_fail=True,
    )

    def has_ended():
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    eventually(has_ended)


def test_a_match_outlasts_its_fork_server_which_is_then_replaced():
    fork_server = int(noted("note(str(server()))"))
    assert fork_server != os.getpid()
    assert noted(f"os.kill({fork_server}, signal.SIGKILL); time.sleep(0.1); note('on')") == "on"
    assert int(noted("note(str(server()))")) not in (fork_server, os.getpid())


def test_numpy_draws_the_same_whether_or_not_the_fork_server_has_imported_it(monkeypatch):
    monkeypatch.setenv("LC_PAPER", "C")  # for a fork server of its own
    line = "import sys; had = 'numpy' in sys.modules; import numpy"
    first, second = (noted(line, "note(f'{had} {numpy.random.rand()}')") for _ in range(2))
    assert first.startswith("False") and second == first.replace("False", "True")


@pytest.mark.parametrize("folder", [".", "lib"])
def test_a_bots_own_module_is_not_hidden_by_one_that_the_fork_server_has_loaded(folder):
    Path("lib").mkdir()
    Path(folder, "ctypes.py").write_text("WORD = 'mine'")
    assert (
        noted("import sys; sys.path.insert(0, 'lib'); import ctypes; note(ctypes.WORD)") == "mine"
    )


EXITING_BOT = """
import atexit, threading
from player_base import Player

def note(word, path={path!r}, open=open):
    with open(path, "a") as file:
        file.write(word + " ")

class Bot(Player):
    def move(self, status):
        return []

    def __del__(self, note=note):
        note("finalizer")

players = [Bot()]
atexit.register(note, "atexit")
threading.Thread(target=lambda: (threading.main_thread().join(), note("thread"))).start()
"""


def noted_at_exit(*lines):
    """The words that `EXITING_BOT` and these lines leave in the note."""
    source = "\n".join([EXITING_BOT, *lines]).format(path=str(Path("note").absolute()))
    Path("bot.py").write_text(source)
    with mock.patch("arena.transports.workspace.match_dir._EXIT_SECONDS", 30):
        arena.run("robotrace", ["bot.py"], rounds=1, seed=1, timeout=30)
    return set(Path("note").read_text().split())


def test_a_fork_runs_exit_handlers_finalizers_and_threads_at_its_end():
    assert noted_at_exit() == {"atexit", "finalizer", "thread"}


def test_files_that_a_fork_leaves_open_are_written():
    assert "unflushed" in noted_at_exit(
        "threading.log = open({path!r}, 'a')", "threading.log.write('unflushed ')"
    )
