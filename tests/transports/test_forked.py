"""A forked worker is as good as one that was started afresh."""

import os
import sys
from pathlib import Path

import psutil
import pytest

import arena
from tests.support import eventually

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux alone")

BOT = """
import os, signal, time
from pathlib import Path
from player_base import Player

class Bot(Player):
    def move(self, status):
        note = Path({note!r}).write_text
        {}
        return []

players = [Bot()]
"""


def noted(*lines):
    """What a bot that runs these lines passes to `note`."""
    note = Path("note").absolute()
    Path("bot.py").write_text(BOT.format("\n        ".join(lines), note=str(note)))
    [player] = arena.run("robotrace", ["bot.py"], rounds=1, seed=1, timeout=30).players
    assert not player.first_faults
    return note.read_text()


def test_matches_share_a_template_but_not_its_environment(monkeypatch):
    line = "note(f'{os.getppid()} {os.environ.get(\"COLOUR\")}')"
    monkeypatch.setenv("COLOUR", "red")
    parent, colour = noted(line).split()
    assert int(parent) != os.getpid() and colour == "red"
    monkeypatch.delenv("COLOUR")
    assert noted(line) == f"{parent} None"


def test_it_has_what_a_started_worker_has(monkeypatch):
    line = (
        "import random; note(repr((sorted(os.listdir('/proc/self/fd')), os.listdir(),"
        " os.getsid(0) == os.getpid(), signal.getsignal(signal.SIGCHLD), hash('a'),"
        " random.random(), sorted(os.environ.keys() - {'PYTHONPATH'}), os.getppid())))"
    )
    Path("note").touch()
    forked, _, template = noted(line).rpartition(",")
    monkeypatch.setenv("PYTHONPATH", "relative")
    assert noted(line) == f"{forked}, {os.getpid()})" != f"{forked},{template}"


def test_a_copy_that_leaves_its_group_and_its_parent_ends_with_the_match():
    pid = noted(
        "if not (child := os.fork()):",
        "    os.setsid()",
        "    if not (grandchild := os.fork()): time.sleep(60); os._exit(0)",
        "    note(str(grandchild)); os._exit(0)",
        "os.waitpid(child, 0)",
    )

    def has_ended():
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    eventually(has_ended)


def test_a_lost_template_is_no_fault_of_a_bot_and_is_replaced():
    template = int(noted("note(str(os.getppid()))"))
    assert template != os.getpid()
    with pytest.raises(ChildProcessError, match="starts Python bots"):
        noted(f"os.kill({template}, signal.SIGKILL); time.sleep(20)")
    assert int(noted("note(str(os.getppid()))")) not in (template, os.getpid())
