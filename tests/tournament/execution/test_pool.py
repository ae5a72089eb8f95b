"""The pool with real workers, and its rules for trying again with scripted ones."""

import contextlib
import itertools
import os
import queue
import subprocess
import sys
import time
from pathlib import Path

import msgspec
import psutil
import pytest

from arena.core.errors import InputError
from arena.core.results import FirstFault, PlayerResult, Result
from arena.tournament.execution.local_workers import LocalWorkers, MachineError
from arena.tournament.execution.pool import TRIES, Pool, open_pool
from arena.tournament.records import MachineFailure, PlayedMatch
from tests.support import eventually
from tests.tournament.jobs import bot, faults, job

TOURNAMENT = """
import msgspec, pathlib, sys
from arena.tournament.execution.pool import open_pool
from arena.tournament.records import Job
with open_pool(pathlib.Path(), 1) as pool:
    list(pool.play([msgspec.json.decode(sys.argv[1], type=Job)]))
"""


def sleeper(folder):
    """It sleeps in its first match only, and leaves its process id in `asleep` then."""
    flag = folder / "asleep"
    return bot(
        folder,
        f"flag = Path({str(flag)!r})",
        "if not flag.exists(): flag.write_text(str(os.getpid())); time.sleep(100)",
    )


def asleep(folder):
    flag = folder / "asleep"
    return psutil.Process(int(eventually(lambda: flag.exists() and flag.read_text())))


def worker_of(process):
    return next(
        one
        for one in process.parents()
        if "arena.tournament.execution.worker_main" in one.cmdline()
    )


def is_gone(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_jobs_are_taken_lazily_and_a_closed_play_frees_its_workers(tmp_path):
    slow, quick = job(sleeper(tmp_path)), job(bot(tmp_path, "print('x')"), in_process=True)
    taken = itertools.count()
    endless = (quick if next(taken) else slow for _ in itertools.count())
    with open_pool(tmp_path, 2) as pool:
        with contextlib.closing(pool.play(endless)) as results:
            assert next(results)[0] is quick
            assert next(taken) == 2 * pool.workers
            sleeping = asleep(tmp_path)
        eventually(lambda: is_gone(sleeping))
        assert [faults(played) for _, played in pool.play([quick] * 2)] == [[[]]] * 2


def test_a_match_is_played_again_when_its_worker_is_lost(tmp_path):
    def jobs():
        yield job(sleeper(tmp_path))
        worker_of(asleep(tmp_path)).kill()

    with open_pool(tmp_path, 1) as pool:
        [(_, played)] = pool.play(jobs())
    assert faults(played) == [[]]


def test_a_timeout_while_the_machine_froze_does_not_count(tmp_path):
    flag = tmp_path / "asleep"
    innocent = bot(
        tmp_path,
        f"flag = Path({str(flag)!r})",
        "if not flag.exists(): flag.write_text(str(os.getpid())); time.sleep(0.9)",
    )

    def jobs():
        yield job(innocent, timeout=0.5)
        worker = worker_of(asleep(tmp_path))
        worker.suspend()
        time.sleep(0.6)
        worker.resume()

    with open_pool(tmp_path, 1) as pool:
        [(_, played)] = pool.play(jobs())
    assert faults(played) == [[]]


@pytest.mark.parametrize("in_process", [False, True])
def test_no_state_passes_from_one_match_to_the_next(tmp_path, in_process):
    changes_modules = bot(
        tmp_path,
        "import builtins, game_utils",
        "assert not hasattr(builtins, 'seen') and not hasattr(game_utils, 'seen')",
        "assert 'SEEN' not in os.environ",
        "import sys; assert not sys.flags.hash_randomization",
        "builtins.seen = game_utils.seen = os.environ['SEEN'] = 'yes'",
    )
    with open_pool(tmp_path, 1) as pool:
        results = pool.play([job(changes_modules, in_process=in_process)] * 3)
        assert [faults(played) for _, played in results] == [[[]]] * 3


def test_an_in_process_bot_that_ends_its_worker_is_named_as_a_likely_cause(tmp_path):
    quitter = job(bot(tmp_path, "os._exit(0)"), in_process=True)
    with contextlib.closing(LocalWorkers(tmp_path, 1)) as workers:
        outcomes = queue.SimpleQueue()
        workers.start(quitter, outcomes.put)
        assert "exited with status 0. With --in-process" in outcomes.get(timeout=60).cause


@pytest.mark.skipif(sys.platform != "linux", reason="workers fork on Linux alone")
def test_the_forks_of_an_in_process_bot_end_with_its_match_and_do_not_block_the_worker(tmp_path):
    note = tmp_path / "pid"

    def forker(*last_lines):
        fork = "if not (pid := os.fork()): time.sleep(60); os._exit(0)"
        lines = (fork, f"Path({str(note)!r}).write_text(str(pid))", *last_lines)
        return job(bot(tmp_path, *lines), in_process=True)

    with contextlib.closing(LocalWorkers(tmp_path, 1)) as workers:
        outcomes = queue.SimpleQueue()
        workers.start(forker(), outcomes.put)
        assert faults(outcomes.get(timeout=30)) == [[]]
        with contextlib.suppress(psutil.NoSuchProcess):
            fork = psutil.Process(int(note.read_text()))
            eventually(lambda: is_gone(fork))

        workers.start(forker("os.setpgid(pid, pid); os._exit(0)"), outcomes.put)
        try:
            assert isinstance(outcomes.get(timeout=30), MachineFailure)
        finally:
            psutil.Process(int(note.read_text())).kill()


@pytest.mark.parametrize("in_process", [False, True])
def test_nothing_outlives_a_killed_tournament(tmp_path, in_process):
    (temp := tmp_path / "temp").mkdir()
    slow = job(sleeper(tmp_path), in_process=in_process)
    command = [sys.executable, "-c", TOURNAMENT, msgspec.json.encode(slow).decode()]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(temp)}) as tournament:
        try:
            sleeping = asleep(tmp_path)
            family = psutil.Process(tournament.pid).children(recursive=True)
        finally:
            tournament.kill()
    assert sleeping in family
    eventually(lambda: all(map(is_gone, family)) and not any(temp.iterdir()))


class Scripted:
    workers = 1

    def __init__(self, *outcomes):
        self.left = list(outcomes)

    def start(self, job, report):
        report(self.left.pop(0))
        return lambda: None


def ended(*late_seats):
    late = [FirstFault("timeout", 1, "late", "")]
    players = [PlayerResult(bot="", first_faults=late * (seat in late_seats)) for seat in (0, 1)]
    return PlayedMatch(Result("robotrace", 1, 1, None, players), None, None, 1.0)


def test_a_match_with_repeated_machine_failures_stops_with_its_cause():
    backend = Scripted(*[MachineFailure("the disk is full")] * TRIES)
    with pytest.raises(MachineError, match="the disk is full"):
        list(Pool(backend).play([job()]))
    assert not backend.left


def test_a_fault_that_keeps_coming_back_is_the_bots():
    backend = Scripted(*(MachineFailure("stalled", ended(seat)) for seat in (0, 1, 0, 0)))
    [(_, played)] = Pool(backend).play([job()])
    assert faults(played) == [["timeout"], []] and not backend.left


def test_bad_input_is_not_tried_again():
    with pytest.raises(InputError, match="too few starts"):
        list(Pool(Scripted(InputError("too few starts"))).play([job()]))


@pytest.mark.parametrize("options", [{"workers": 0}, {"workers": 2, "cluster_address": ""}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="--workers"), open_pool(Path(), **options):
        pass
