"""A real Dask scheduler and three worker processes, on loopback, each in a folder of its own."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest

from arena.core.errors import InputError
from arena.tournament.execution import dask_workers
from arena.tournament.execution.pool import open_pool
from arena.tournament.ratings import rate
from arena.tournament.records import MatchRecord, SeatRecord
from arena.transports.sandbox.limits import SandboxLimits
from tests.support import ROOT, arena_command, eventually
from tests.tournament.jobs import bot, bundled, faults, job

# Dask serves a few status pages even without its dashboard.
PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Dask tries to reach a lost worker for this long.
QUICK = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "3s"}


class LocalCluster(NamedTuple):
    address: str
    folder: Path
    workers: list[subprocess.Popen]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    contact = folder / "scheduler.json"
    with contextlib.ExitStack() as stack:

        def start(name, *words):
            (home := folder / name).mkdir()
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *PRIVATE, "--scheduler-file", contact],
                cwd=home,
                env=os.environ | QUICK | {"TMPDIR": str(home), "PATH": ""},  # so no bubblewrap
                stderr=stack.enter_context((folder / f"{name}.log").open("w")),
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "scheduler", "--port", "0")
        workers = [start(name, "worker", "--no-nanny", "--nthreads", "1") for name in "abc"]
        for name in "abc":
            log = folder / f"{name}.log"
            eventually(lambda log=log: "Registered to" in log.read_text(), 90)
        for process in (scheduler, *workers):
            sockets = psutil.Process(process.pid).net_connections()
            assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}
        yield LocalCluster(json.loads(contact.read_text())["address"], folder, workers)


def records(results):
    return [
        MatchRecord(
            str(job.seed),
            "league",
            job.seed,
            "",
            tuple(
                SeatRecord(p.name, p.rank, p.score, p.faults, 0, 0, 0) for p in end.result.players
            ),
        )
        for job, end in sorted(results, key=lambda result: result[0].seed)
    ]


def test_another_arena_is_refused(lab, monkeypatch):
    monkeypatch.setattr(dask_workers, "_hash_package", lambda _: "other")
    dask_workers._release.cache_clear()
    with (
        pytest.raises(InputError, match="same arena"),
        open_pool(Path(), cluster_address=lab.address),
    ):
        pass
    dask_workers._release.cache_clear()


def test_another_dask_is_refused(lab, monkeypatch):
    monkeypatch.setattr(dask_workers.dask, "__version__", "2020.1.0")
    with (
        pytest.raises(InputError, match=r"the scheduler has Dask .*, and this is 2020\.1\.0"),
        open_pool(Path(), cluster_address=lab.address),
    ):
        pass


def test_a_worker_without_the_sandbox_is_refused(lab, tmp_path):
    with (
        open_pool(tmp_path, cluster_address=lab.address) as pool,
        pytest.raises(InputError, match="has no sandbox"),
    ):
        list(pool.play([job(bot(tmp_path), sandbox=SandboxLimits())]))


def test_an_address_without_a_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(dask_workers, "_CONNECT_SECONDS", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with (
            pytest.raises(InputError, match="no scheduler"),
            open_pool(Path(), cluster_address=address),
        ):
            pass


def test_the_command_gives_the_same_results_on_a_cluster(lab):
    def tournament(out, *where):
        words = ("robotrace", "--bots", "greedy", "random", "--rounds", 20, "--matches", 2)
        done = arena_command("tournament", *words, "--in-process", "--json", "--out", out, *where)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def clients():
        return (lab.folder / "scheduler.log").read_text().count("Receive client connection")

    before = clients()
    remote = tournament("remote", "--scheduler", lab.address)
    assert remote["played"] == 2 and clients() > before
    assert remote == tournament("local", "--workers", 1)


def test_a_worker_may_be_lost_while_a_bot_is_sent_to_it(lab, tmp_path):
    match, lost = job(bot(tmp_path)), psutil.Process(lab.workers[2].pid)
    with open_pool(tmp_path, cluster_address=lab.address) as pool, ThreadPoolExecutor() as threads:
        lost.suspend()
        sending = threads.submit(pool.submit, match)
        try:
            eventually(lambda: list((lab.folder / "a").rglob(f"{match.snapshots[0].digest}.zip")))
        finally:
            lost.kill()
        assert faults(sending.result().result(timeout=90)) == [[]]


def test_the_standings_equal_a_local_runs_though_a_worker_is_killed(lab, tmp_path):
    snapshots = tmp_path / "snapshots"
    bots = [bundled(snapshots, name) for name in ("greedy", "random")]
    jobs = [job(*bots, seed=seed, rounds=20, in_process=True) for seed in range(6)]
    with open_pool(snapshots, 1) as pool:
        local = records(pool.play(jobs))

    with open_pool(snapshots, cluster_address=lab.address) as pool:
        assert pool.workers >= 2
        results = pool.play(jobs)
        first = next(results)
        sent = {f"{snapshot.digest}.zip" for snapshot in bots}
        for name in "ab":
            # By name, and with os.walk: a running match's own files come and go meanwhile.
            held = [file for _, _, files in os.walk(lab.folder / name) for file in files]
            assert sorted(file for file in held if file in sent) == sorted(sent)
        snapshots.rename(tmp_path / "gone")  # they have travelled, and need not again
        lab.workers[0].kill()
        remote = records([first, *results])

    assert remote == local
    assert rate(["ada", "bob"], remote) == rate(["ada", "bob"], local)
    assert not list((lab.folder / "b").rglob("*.zip"))


def test_the_release_is_a_hash_of_the_whole_package():
    shutil.copytree(ROOT / "arena", package := Path("copy"), ignore=shutil.ignore_patterns("*.pyc"))
    (package / "bundled").mkdir()
    for ignored in ("bundled/bot.py", ".DS_Store", "core/.game.py.swp"):
        (package / ignored).write_text("not used by a worker")
    hashes = [dask_workers._hash_package(package)]
    assert dask_workers._release().endswith(f"+{hashes[0]}")

    changed = [*package.glob("__init__.py"), *package.glob("*/__init__.py")]
    changed += [package / "tournament/execution/play_job.py", next(package.rglob("maps/*"))]
    for path in changed:
        path.write_bytes(path.read_bytes() + b"#")
        hashes.append(dask_workers._hash_package(package))
    assert len(set(hashes)) == len(hashes) > 10
