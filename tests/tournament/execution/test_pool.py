"""The pool with real workers, and its rules for trying again with scripted ones."""

import contextlib
import itertools
import os
import queue
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import msgspec
import psutil
import pytest

from arena.core.errors import InputError
from arena.core.results import FirstFault, PlayerResult, Result
from arena.tournament.execution import local_workers
from arena.tournament.execution.local_workers import LocalWorkers, MachineError
from arena.tournament.execution.pool import TRIES, Pool, open_pool
from arena.tournament.records import MachineFailure, PlayedMatch
from arena.transports.process.bot_clock import MOST_TIMES_THE_LIMIT
from arena.transports.sandbox.limits import SandboxLimits
from tests.support import eventually, require_sandbox
from tests.tournament.jobs import bot, bundled, faults, job, snapshot
from tests.transports.rivals import FILLER, HOG, THINKER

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


def test_a_match_that_stands_still_is_played_again_and_one_that_advances_is_not(
    tmp_path, monkeypatch
):
    limits, real_timer = [], threading.Timer

    def timer(seconds, function):
        limits.append((seconds, made := real_timer(seconds, function)))
        return made

    monkeypatch.setattr(threading, "Timer", timer)
    with open_pool(tmp_path, 1) as pool:
        future = pool.submit(job(sleeper(tmp_path), bundled(tmp_path, "greedy"), timeout=600))
        frozen = worker_of(asleep(tmp_path))
        frozen.suspend()
        seconds, running = limits[-1]
        # Both bots may be built, loaded and set up in turn, on clocks that run slowly.
        assert seconds > 2 * 3 * MOST_TIMES_THE_LIMIT * 600
        running.function()  # the time is up
        assert faults(future.result(60)) == [[], []]
        assert is_gone(frozen)

        limits.clear()
        pool.submit(job(bot(tmp_path, "time.sleep(0.55)"), rounds=2)).result(60)
        assert len(limits) >= 3  # the limit starts again after each slow round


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


def test_bots_that_use_up_the_cpu_and_the_disk_do_not_change_another_workers_match(tmp_path):
    require_sandbox()
    options = {"timeout": 0.2, "sandbox": SandboxLimits(disk_mb=1)}
    honest = job(snapshot(tmp_path, THINKER), bundled(tmp_path, "greedy"), rounds=6, **options)
    endless = job(snapshot(tmp_path, HOG), snapshot(tmp_path, FILLER), rounds=1000, **options)
    with open_pool(tmp_path, 2) as pool:
        [(_, alone)] = pool.play([honest])
        with contextlib.closing(pool.play([endless, honest])) as results:
            first, beside = next(results)
    assert first is honest
    assert faults(alone) == faults(beside) == [[], []]
    before, after = (
        [(one.rank, one.score, one.stats) for one in played.result.players]
        for played in (alone, beside)
    )
    assert before == after


def test_a_match_is_played_again_when_its_worker_is_lost(tmp_path):
    def jobs():
        yield job(sleeper(tmp_path))
        worker_of(asleep(tmp_path)).kill()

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


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("os._exit(0)", "crash"),
        ("raise KeyboardInterrupt", "error"),
        ("os.killpg(0, signal.SIGSTOP)", "timeout"),
    ],
)
def test_an_in_process_bot_that_ends_or_hangs_its_match_gets_the_fault(
    tmp_path, monkeypatch, line, kind
):
    monkeypatch.setattr(local_workers, "_SPARE_SECONDS", 0)
    match = job(bot(tmp_path, line), bot(tmp_path), timeout=0.2, in_process=True)
    match.settings["start_timeout"] = 2
    with open_pool(tmp_path, 1) as pool:
        assert faults(pool.submit(match).result(timeout=60)) == [[kind], []]


def test_an_in_process_bot_cannot_make_its_rival_late(tmp_path):
    slows_others = bot(tmp_path, "os.getcwdb = lambda: time.sleep(0.6)")
    match = job(slows_others, bot(tmp_path, "os.getcwdb()"), timeout=0.5, in_process=True)
    with open_pool(tmp_path, 1) as pool:
        assert faults(pool.submit(match).result(timeout=60)) == [[], []]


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
        assert faults(outcomes.get(timeout=30)) == [["crash"]]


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
        self.reports, self.abandoned, self.error = [], [], None

    def start(self, job, report):
        if self.left:
            report(self.left.pop(0))
        else:
            self.reports.append(report)
        return lambda: self.abandoned.append(job)

    def check(self):
        if self.error:
            raise self.error


@pytest.fixture
def pool_of():
    with contextlib.ExitStack() as stack:
        yield lambda backend: stack.enter_context(contextlib.closing(Pool(backend)))


def ended(*late_seats):
    late = [FirstFault("timeout", 1, "late", "")]
    players = [PlayerResult(bot="", first_faults=late * (seat in late_seats)) for seat in (0, 1)]
    return PlayedMatch(Result("robotrace", 1, 1, None, players), None, None, 1.0)


def test_a_match_with_repeated_machine_failures_stops_with_its_cause(pool_of):
    backend = Scripted(*[MachineFailure("the disk is full")] * TRIES)
    with pytest.raises(MachineError, match="the disk is full"):
        list(pool_of(backend).play([job()]))
    assert not backend.left


@pytest.mark.parametrize("tries", [(0, 1, 0), (None, 0, None, None, None)])
def test_a_suspicion_ends_in_a_result_however_the_faults_vary(pool_of, tries):
    backend = Scripted(*(MachineFailure("", None if s is None else ended(s)) for s in tries))
    [(_, played)] = pool_of(backend).play([job()])
    assert faults(played) == [["timeout"], []] and not backend.left


def test_bad_input_is_not_tried_again(pool_of):
    with pytest.raises(InputError, match="too few starts"):
        list(pool_of(Scripted(InputError("too few starts"))).play([job()]))


@pytest.mark.parametrize("options", [{"workers": 0}, {"workers": 2, "cluster_address": ""}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="--workers"), open_pool(Path(), **options):
        pass


def test_a_worker_process_plays_a_job_that_another_thread_submits(tmp_path):
    with open_pool(tmp_path, 1) as pool, ThreadPoolExecutor() as threads:
        future = threads.submit(pool.submit, job(bot(tmp_path), in_process=True)).result()
        assert faults(future.result(timeout=60)) == [[]]


@pytest.mark.parametrize(("in_order", "seeds"), [(False, [2, 1]), (True, [1, 2])])
def test_results_come_as_they_finish_or_in_the_order_of_the_jobs(pool_of, in_order, seeds):
    backend = Scripted()

    def jobs():
        yield job(seed=1)
        backend.left.append(ended())
        yield job(seed=2)
        backend.reports[0](ended())  # the pool asks for a third job after the second has finished

    assert [one.seed for one, _ in pool_of(backend).play(jobs(), in_order=in_order)] == seeds


def test_a_cancelled_job_is_abandoned_and_not_tried_again(pool_of):
    backend, cancelled, left_over = Scripted(), job(), job()
    pool = pool_of(backend)
    assert pool.submit(cancelled).cancel() and backend.abandoned == [cancelled]
    backend.reports.pop()(MachineFailure("it was abandoned"))
    assert not backend.reports

    future = pool.submit(left_over)
    pool.close()
    assert wait([future], timeout=0).done and backend.abandoned == [cancelled, left_over]


def test_a_submitted_job_fails_when_the_backend_can_no_longer_play(pool_of):
    backend = Scripted()
    future = pool_of(backend).submit(job())
    backend.error = MachineError("no worker is left")
    assert future.exception(timeout=30) is backend.error
