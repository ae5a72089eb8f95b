"""A large class: what a tournament costs beside its matches, its memory, and its report."""

import contextlib
import os
import random
import sqlite3
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from time import perf_counter, process_time
from typing import NamedTuple
from unittest import mock

import psutil

from arena.core.config import SettingOverride
from arena.core.machine import usable_cores
from arena.core.results import PlayerResult, Result
from arena.tournament.course.spec import Course, quick_course
from arena.tournament.execution.pool import Pool
from arena.tournament.league.run_course import run_course
from arena.tournament.records import Job, PlayedMatch
from arena.tournament.storage.output_dir import OutputDir
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference
from benchmarks.matches import trivial_bots
from benchmarks.measure import ARENA, run_command

_ENTRANTS = 100
_MATCHES = 2000
_STORED = 20_000
_STORED_SEATS = 4  # with two, the nearest balanced schedule above has 29,700 matches
_ROUNDS = 20
_SAMPLES = 10


class _Moment(NamedTuple):
    wall: float
    cpu: float  # of this process, which schedules and stores


class _Watch:
    """Stands in for the progress bar."""

    def __init__(self) -> None:
        self.memory: list[int] = []  # after each tenth of the matches
        self._played = 0

    def begin(self, contest: str, matches: int) -> None:
        self._marks = {matches * (tenth + 1) // _SAMPLES for tenth in range(_SAMPLES)}
        self.first = self.last = _Moment(perf_counter(), process_time())

    def found(self, matches: int) -> None:
        pass

    def played(self) -> None:
        self.last = _Moment(perf_counter(), process_time())
        self._played += 1
        if self._played in self._marks:
            family = [psutil.Process(), *psutil.Process().children()]  # without the workers' bots
            self.memory.append(sum(one.memory_info().rss for one in family))


def figures(bench: Bench) -> Iterator[Figure]:
    bots = trivial_bots(bench.scratch, bench.sized(_ENTRANTS, least=_STORED_SEATS))
    matches = bench.sized(_MATCHES, least=2 * _SAMPLES)
    yield from _play(bots, matches, bench.scratch / "played", bench.in_process)
    yield from _report(bots, bench.sized(_STORED), bench.scratch / "stored")


def _play(bots: list[Path], matches: int, out: Path, in_process: bool) -> Iterator[Figure]:
    watch, workers = _Watch(), usable_cores()
    started = perf_counter()
    run_course(_course(bots, matches), out, _note, watch, workers=workers, in_process=in_process)
    whole = perf_counter() - started
    played, in_matches = _totals(out)
    scheduling = watch.last.cpu - watch.first.cpu
    outside = workers * (watch.last.wall - watch.first.wall) - in_matches
    early, late = watch.memory[1], max(watch.memory[1:])
    yield Figure(f"{len(bots)} entrants: matches completed", played)
    yield Figure("The whole run, with trial matches and the report", whole, "s")
    yield Figure(f"A match of {_ROUNDS} rounds", in_matches / played, "ms")
    playing = Reference("in matches", in_matches)
    yield Figure("Scheduling and storing, CPU time", scheduling, "s", playing)
    yield Figure("Workers outside matches", outside, "s", playing)
    settled = Reference("after a fifth", early)
    yield Figure(f"Peak memory with {workers} workers", late, "MB", settled)


def _report(bots: list[Path], matches: int, out: Path) -> Iterator[Figure]:
    """Times the real command on a folder that already holds every match, with made-up results."""
    with (
        mock.patch.object(Pool, "play", _make_up),
        mock.patch("os.fsync", lambda _: None),
        mock.patch("arena.tournament.league.run_course.rate", lambda *_: []),
        mock.patch("arena.tournament.league.run_course.write_site"),
    ):
        course = _course(bots, matches, _STORED_SEATS)
        run_course(course, out, lambda _: None, _Watch(), in_process=True)
    before = _totals(out)
    command = [*ARENA, "tournament", "robotrace", "--in-process"]
    options = ["--matches", matches, "--seats", _STORED_SEATS, "--rounds", _ROUNDS]
    options += ["--out", out, "--bots", *bots]
    used = _children_cpu()
    seconds, _ = run_command([*command, *options])
    assert _totals(out) == before and OutputDir(out).index.exists()
    what = f"Ratings, grades and site for {before[0]:,} stored matches"
    yield Figure(what, seconds, "s", Reference("its CPU time", _children_cpu() - used))


def _children_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _make_up(_: Pool, jobs: Iterable[Job]) -> Iterator[tuple[Job, PlayedMatch]]:
    """At each table, the team that comes later in the alphabet tends to win."""
    dice = random.Random(1)
    for job in jobs:
        scores = [dice.randrange(100 + 50 * sorted(job.names).index(name)) for name in job.names]
        players = [
            PlayerResult(name=name, bot=name, rank=1 + sum(s > score for s in scores), score=score)
            for name, score in zip(job.names, scores, strict=True)
        ]
        yield job, PlayedMatch(Result(job.game, job.seed, _ROUNDS, None, players), None, b"", 1.0)


def _course(bots: list[Path], matches: int, seats: int = 2) -> Course:
    rounds = [SettingOverride("rounds", _ROUNDS)]
    names = list(map(str, bots))
    return quick_course("robotrace", names, _note, overrides=rounds, matches=matches, seats=seats)


def _totals(out: Path) -> tuple[int, float]:
    """The stored matches, and the seconds that they took."""
    with contextlib.closing(sqlite3.connect(OutputDir(out).results)) as database:
        [(matches, seconds)] = database.execute("SELECT count(*), sum(seconds) FROM matches")
    return matches, seconds


def _note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)
