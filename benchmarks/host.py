"""`arena host` with a large class: verdicts, pages, the last minute, and memory."""

import contextlib
import itertools
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

from arena.host.matches.history import read_only
from arena.host.storage.folder import HostFolder
from arena.host.term import Term, open_term
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.pool import open_pool
from arena.tournament.records import Job, PlayedMatch
from arena.tournament.storage.results_db import ResultsDb
from arena.tournament.submissions.snapshots import snapshot_bot
from arena.transports.workspace.sandbox_probe import why_unavailable
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference, Row, Unmeasured
from benchmarks.hosted_course import GAME, TEAM_SIZE, Server, hosted, store_matches, write_course

_STANDINGS = f"/api/games/{GAME}/standings"
_PAGES = (
    *(f"/games/{GAME}{tab}" for tab in ("", "/matches", "/ladder")),
    *("/staff", "/projector", f"/api/games/{GAME}/matches", _STANDINGS),
)
_REQUESTS_PER_SECOND = 20
_RESTED = "the ladder came to rest too early; give a larger --size"


def figures(bench: Bench) -> Iterator[Row]:
    if reason := why_unavailable():
        yield Unmeasured("The course server", f"it needs the sandbox ({reason})")
        return
    teams, stored = bench.sized(100, 4), bench.sized(20_000, 40)
    course, out = write_course(bench.scratch, teams), bench.scratch / "term"
    with hosted(course, out) as server:
        for upload in [server.upload(team) for team in range(teams)]:
            server.wait_for_verdict(upload)
    with open_term(course, out, print) as term, _trial_match(term) as play:
        played = play()
        store_matches(term, played, stored // 2)
    with hosted(course, out) as server:
        half_sizes = {path: len(server.get(path).content) for path in _PAGES}
    with open_term(course, out, print) as term:
        store_matches(term, played, stored // 2)
        trial_match = _trial_match(term)

    with hosted(course, out) as server:
        yield Figure(f"Stored matches of {teams * TEAM_SIZE} students in {teams} teams", stored)
        sizes = {path: len(server.get(path).content) for path in _PAGES}
        path = max(sizes, key=lambda path: sizes[path] / half_sizes[path])
        half = Reference("half the matches", half_sizes[path])
        yield Figure(f"The page that grew most, {path}", sizes[path], "KB", half)

        _wait_for_rest(server)
        idle = _answer_times(server, bench.sized(140, 14))
        with trial_match as play:
            trials, verdicts = [], []
            for team in range(min(bench.repeats, 3)):
                _wait_for_rest(server)
                trials += [_seconds(play) for _ in range(3)]
                verdicts.append(_verdict_seconds(server, team))
        alone = Reference("trial match alone", median(trials))
        yield Figure("A verdict, idle server", median(verdicts), "ms", alone)

        yield from _last_minute(server, teams)
        yield from _busy_ladder(bench, server, out, teams, alone, idle)

    # The sandbox takes most of a short match's time. Other conditions also start a new ladder.
    with hosted(write_course(bench.scratch, teams, sandbox="off"), out) as server:
        yield from _memory(bench, server)


@contextlib.contextmanager
def _play_trial(folder: Path, job: Job) -> Iterator[Callable[[], PlayedMatch]]:
    with open_pool(folder, 1) as pool:
        pool.submit(job).result()  # the server's workers are warm too
        yield lambda: pool.submit(job).result()


def _trial_match(term: Term) -> contextlib.AbstractContextManager[Callable[[], PlayedMatch]]:
    """Plays what a trial match plays, on a worker of its own and with a bot that is built."""
    contest, upload = term.contests[GAME], term.uploads.get(1)
    assert upload and upload.snapshot
    partner = snapshot_bot(
        "random", contest.box, term.folder.snapshots, contest.limits, contest.settings.start_timeout
    )
    bots = {"entry": upload.snapshot, "partner": partner}
    job = make_job(
        GAME, contest.settings, contest.maps[0][1], 0, bots, keep="result", sandbox=contest.limits
    )
    return _play_trial(term.folder.snapshots, job)


def _last_minute(server: Server, teams: int) -> Iterator[Row]:
    count, started = 2 * teams, time.perf_counter()

    def upload(number: int) -> int:
        _sleep_until(started + number * 60 / 200)
        return server.upload(number % teams)

    with ThreadPoolExecutor(16) as threads:
        uploads = list(threads.map(upload, range(count)))
    yield Figure("Uploads taken, at 200 a minute", len(uploads), "", Reference("sent", count))
    sending = Reference("sending them", time.perf_counter() - started)
    for one in uploads:
        server.wait_for_verdict(one)
    yield Figure(
        "From the first upload to the last verdict", time.perf_counter() - started, "s", sending
    )


def _busy_ladder(
    bench: Bench,
    server: Server,
    out: Path,
    teams: int,
    alone: Reference,
    idle: dict[str, list[float]],
) -> Iterator[Row]:
    """Every team has a new version now, so the ladder has thousands of matches to play."""
    busy = _answer_times(server, bench.sized(700, 14))
    verdicts = []
    for number in range(3 * bench.repeats):
        time.sleep(0.5)
        verdicts.append(_verdict_seconds(server, number % teams))
    if server.is_resting():
        yield Unmeasured("The busy ladder", _RESTED)
        return
    yield Figure("A verdict, busy ladder", median(verdicts), "ms", alone)
    yield Figure("A verdict, busy ladder, the slowest", max(verdicts), "ms", alone)
    for what, paths in ("All pages", _PAGES), ("The standings", [_STANDINGS]):
        now, before = (_p95([t for path in paths for t in times[path]]) for times in (busy, idle))
        yield Figure(f"{what}, busy ladder, 95th percentile", now, "ms", Reference("idle", before))
    path = max(busy, key=lambda path: _p95(busy[path]))
    yield Figure(
        f"The slowest of them, {path}", _p95(busy[path]), "ms", Reference("idle", _p95(idle[path]))
    )

    with contextlib.closing(read_only(HostFolder(out).ladder_results)) as database:
        seats = [seat for match in ResultsDb(database).matches(GAME) for seat in match.seats]
    yield Figure(
        "Timeouts of bots in the ladder matches so far",
        sum(s.faults.get("timeout", 0) for s in seats),
    )


def _memory(bench: Bench, server: Server) -> Iterator[Row]:
    for path in _PAGES:
        server.get(path)
    _wait_for_matches(server, server.matches() + bench.sized(300))  # until all is loaded
    first, early = server.matches(), server.memory()
    _wait_for_matches(server, first + bench.sized(2000))
    count, late = server.matches() - first, server.memory()
    for what, now, before in zip(("web process", "all processes"), late, early, strict=True):
        what = f"Memory after {count:,} ladder matches, {what}"
        yield Figure(what, now, "MB", Reference("before them", before))


def _answer_times(server: Server, count: int) -> dict[str, list[float]]:
    """A request does not wait for the one before it, and is timed from when it was due."""
    started = time.perf_counter()
    times: dict[str, list[float]] = {path: [] for path in _PAGES}

    def ask(student: int, path: str) -> None:
        _sleep_until(due := started + student / _REQUESTS_PER_SECOND)
        server.get(path, student)
        times[path].append(time.perf_counter() - due)

    with ThreadPoolExecutor(16) as threads:
        list(threads.map(ask, range(count), itertools.cycle(_PAGES)))
    return times


def _verdict_seconds(server: Server, team: int) -> float:
    return _seconds(lambda: server.wait_for_verdict(server.upload(team), 0.003))


def _wait_for_rest(server: Server) -> None:
    while not server.is_resting():
        pass


def _wait_for_matches(server: Server, count: int) -> None:
    while server.matches() < count and not server.is_resting():
        pass


def _seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def _sleep_until(moment: float) -> None:
    time.sleep(max(0, moment - time.perf_counter()))


def _p95(times: list[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1]
