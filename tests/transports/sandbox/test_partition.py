"""The sandbox of a forked worker is the one that bubblewrap builds, and is its own."""

import contextlib
import json
import os
import shutil

import psutil
import pytest

from arena.core.errors import BotError
from arena.core.registry import find_game
from arena.core.tasks import run_blocking
from arena.transports.process import os_compat
from arena.transports.python.messages import Load
from arena.transports.python.subprocess_transport import SubprocessTransport
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir, SeatDir
from tests.support import eventually, require_sandbox
from tests.transports.matches import BOTS, script


@pytest.fixture
def load(tmp_path):
    """Loads a bot of this source in a match of its own, which stays open."""
    require_sandbox()
    (folder := tmp_path / "bot").mkdir()

    def load(source, seed=7, memory_mb=1024):
        (folder / "bot.py").write_text(source)
        match_dir = stack.enter_context(contextlib.closing(MatchDir(SandboxLimits(memory_mb))))
        seat_dir = SeatDir(match_dir, folder, seed)
        order = Load(find_game("robotrace").driver_source, b"/bot/bot.py", None, seed)
        run_blocking(SubprocessTransport(order, None, seat_dir).open(60))
        return seat_dir

    with contextlib.ExitStack() as stack:
        yield load


def survey(load, seed=7):
    return json.loads(
        (load((BOTS / "surveyor.py").read_text(), seed).folder / "survey").read_text()
    )


def test_a_bot_cannot_tell_them_apart_and_shares_nothing_with_an_earlier_one(load, monkeypatch):
    earlier, forked = survey(load, seed=123456789), survey(load)
    monkeypatch.setattr(os_compat, "FORKS", False)
    started = survey(load)
    assert (
        "fork_server_main" in forked["began with"]
        and "fork_server_main" not in started["began with"]
    )
    assert forked["alike"] == started["alike"]
    assert set(forked["locked"]) >= set(started["locked"])
    assert set(forked["own"]).isdisjoint(earlier["own"])
    assert "123456789" not in json.dumps(forked)


def test_its_memory_is_limited(load):
    with pytest.raises(BotError, match="more than 64 MB"):
        load("import time; kept = b'x' * (100 << 20); time.sleep(30)", memory_mb=64)


def test_it_ends_with_its_template(load):
    mark = load("").variables["ARENA_MATCH"]
    family = psutil.Process().children(recursive=True)
    seat = [one for one in family if environment_of(one).get("ARENA_MATCH") == mark]
    outermost = min(seat, key=lambda one: len(one.parents()))
    seat = [outermost, *outermost.children(recursive=True)]
    assert len(seat) == 3
    outermost.parent().kill()
    eventually(lambda: all(map(has_ended, seat)))


def test_where_the_template_is_refused_its_rights_bubblewrap_builds_each(
    load, tmp_path, monkeypatch
):
    weaken = f'exec {shutil.which("bwrap")} $(echo "$@" | sed "s/--cap-add CAP_SYS_ADMIN//")'
    script(tmp_path / "tools" / "bwrap", weaken)
    monkeypatch.setenv("PATH", f"{tmp_path / 'tools'}:{os.environ['PATH']}")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))  # for a template of its own
    assert "fork_server_main" not in survey(load)["began with"]


def environment_of(process):
    with contextlib.suppress(psutil.Error):
        return process.environ()
    return {}


def has_ended(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True
