"""One job: its seats, what it keeps, and whose fault a failure is."""

import os
import shutil
import sys
import types
from pathlib import Path

import pytest

import arena
from arena.core.replay.file_format import read_replay
from arena.tournament.execution import machine_health
from arena.tournament.execution.own_core import own_core
from arena.tournament.execution.play_job import play_job
from arena.tournament.records import MachineFailure, Snapshot
from tests.support import ROOT, require
from tests.tournament.jobs import bot, bundled, faults, job, snapshot


def test_a_job_names_its_seats_and_gives_a_file_one(tmp_path):
    twins = bot(tmp_path)
    played = play_job(job(twins, twins, in_process=True), tmp_path)
    assert [player.name for player in played.result.players] == ["ada", "bob"]
    assert (played.replay, played.viewer_data) == (None, None)


def test_a_job_is_the_match_that_run_plays(tmp_path):
    bots = [bundled(tmp_path, name) for name in ("greedy", "random")]
    played = play_job(job(*bots, seed=7, rounds=40, in_process=True, keep="replay"), tmp_path)
    run = arena.run("robotrace", ["greedy", "random"], seed=7, rounds=40, in_process=True)
    assert [(p.score, p.stats) for p in played.result.players] == [
        (p.score, p.stats) for p in run.players
    ]
    Path("kept.arena").write_bytes(played.replay)
    header, _ = read_replay(Path("kept.arena"))
    assert [(seat.name, seat.bot) for seat in header.seats] == [
        ("ada", "bot.py:0"),
        ("bob", "bot.py:0"),
    ]


@pytest.mark.parametrize("code", ["helper = 1", "players = []", "def broken(:"])
def test_a_file_without_a_bot_is_its_own_fault(tmp_path, code):
    played = play_job(job(snapshot(tmp_path, code), bot(tmp_path), in_process=True), tmp_path)
    assert faults(played) == [["crash"], []]


def test_a_program_stays_executable(tmp_path):
    require("sh")
    script = snapshot(tmp_path, (ROOT / "bots/shell/prospector.sh").read_text(), "go.sh")
    assert faults(play_job(job(script), tmp_path)) == [[]]


def test_what_a_bot_writes_is_gone_by_its_next_match(tmp_path):
    writes_a_file = bot(tmp_path, "Path(__file__).with_name('memory').touch(exist_ok=False)")
    for _ in range(2):
        assert faults(play_job(job(writes_a_file, in_process=True), tmp_path)) == [[]]


def test_a_missing_archive_is_a_machine_failure(tmp_path):
    assert "lost.zip" in play_job(job(Snapshot("lost", "bot.py")), tmp_path).cause


def test_a_full_disk_is_a_machine_failure(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: types.SimpleNamespace(free=0))
    failure = play_job(job(bot(tmp_path)), tmp_path)
    assert isinstance(failure, MachineFailure) and "is full" in failure.cause and not failure.played


def test_an_impossible_job_is_bad_input(tmp_path):
    with pytest.raises(arena.InputError, match="is a bot"):
        play_job(job(), tmp_path)


@pytest.mark.parametrize(
    ("line", "kills", "is_suspected"),
    [
        ("os.kill(os.getpid(), 9)", 1, True),
        ("os.kill(os.getpid(), 9)", 0, False),
        ("os._exit(137)", 1, False),
        ("raise OSError(28, 'No space left on device')", 1, False),
    ],
)
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts its kills")
def test_only_the_kernels_count_blames_the_memory(tmp_path, monkeypatch, line, kills, is_suspected):
    (counters := tmp_path / "vmstat").write_text("pgfault 3\noom_kill 7\n")
    monkeypatch.setattr(machine_health, "_KERNEL_COUNTERS", counters)
    count = f"Path({str(counters)!r}).write_text('oom_kill {7 + kills}')"
    outcome = play_job(job(bot(tmp_path, count, line)), tmp_path)
    assert isinstance(outcome, MachineFailure) == is_suspected
    assert faults(outcome.played if is_suspected else outcome) != [[]]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps a match on one core")
def test_a_match_has_at_most_one_core_and_gives_it_back(monkeypatch):
    # These cores do not exist, so no tournament on this machine has taken them.
    cores, choices = {10**7 + os.getpid(), 2 * 10**7 + os.getpid()}, []
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: cores)
    monkeypatch.setattr(os, "sched_setaffinity", lambda _, chosen: choices.append(chosen))
    with own_core(), own_core(), own_core():
        assert choices == [{min(cores)}, {max(cores)}]
    assert choices[-1] == cores
    with own_core():
        assert choices[-1] == {min(cores)}
