"""Plays many matches at once, here or on a cluster, and plays again what the host spoiled."""

import contextlib
import itertools
import queue
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path
from typing import Protocol

from arena.core.errors import InputError
from arena.core.machine import usable_cores
from arena.tournament.execution.local_workers import JobOutcome, LocalWorkers, MachineError
from arena.tournament.records import Job, MachineFailure, PlayedMatch

TRIES = 5
# A bot can stall the host itself, and must not be able to stop the tournament that way.
_TRIES_TO_BLAME_THE_BOT = 3
_CHECK_SECONDS = 0.5


class Backend(Protocol):
    @property
    def workers(self) -> int:
        """How many matches they play at once."""

    def start(self, job: Job, report: Callable[[JobOutcome], None]) -> Callable[[], None]:
        """Call `report` once, from any thread. Returns a function that abandons the match."""

    def check(self) -> None:
        """Raise if there is no point in waiting."""


class Pool:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    @property
    def workers(self) -> int:
        return self._backend.workers

    def play(self, jobs: Iterable[Job]) -> Generator[tuple[Job, PlayedMatch], None, None]:
        """In order of completion. Closing the generator abandons the matches that are under way."""
        waiting = enumerate(jobs)
        ended: queue.SimpleQueue[tuple[int, Job, JobOutcome]] = queue.SimpleQueue()
        running: dict[int, Callable[[], None]] = {}
        spoiled: dict[int, list[MachineFailure]] = {}

        def start(number: int, job: Job) -> None:
            running[number] = self._backend.start(job, lambda end: ended.put((number, job, end)))

        try:
            while True:
                # With one match in reserve for each, no worker waits while a result is stored.
                for number, job in itertools.islice(
                    waiting, max(0, 2 * self.workers - len(running))
                ):
                    start(number, job)
                if not running:
                    return
                try:
                    number, job, outcome = ended.get(timeout=_CHECK_SECONDS)
                except queue.Empty:
                    self._backend.check()
                    continue
                del running[number]
                if isinstance(outcome, InputError):
                    raise outcome
                if isinstance(outcome, MachineFailure):
                    spoiled.setdefault(number, []).append(outcome)
                    if not (played := _settle(job, spoiled[number])):
                        start(number, job)
                        continue
                    outcome = played
                spoiled.pop(number, None)
                yield job, outcome
        finally:
            for abandon in reversed(running.values()):  # those that have not begun come first
                abandon()


@contextlib.contextmanager
def open_pool(
    snapshots_folder: Path, workers: int | None = None, cluster_address: str | None = None
) -> Iterator[Pool]:
    """By default one worker a core. A cluster brings its own."""
    if workers is not None and workers < 1:
        raise InputError(f"--workers cannot be {workers}: it should be at least 1.")
    folder = snapshots_folder.absolute()
    if cluster_address is None:
        with contextlib.closing(LocalWorkers(folder, workers or usable_cores())) as local:
            yield Pool(local)
        return
    if workers is not None:
        raise InputError("give either --workers or --scheduler: a cluster brings its own workers.")
    try:
        from arena.tournament.execution.dask_workers import DaskWorkers
    except ModuleNotFoundError as error:
        remedy = "Install it with: pip install 'course-arena[cluster]'"
        raise InputError(f"--scheduler needs Dask ({error}). {remedy}") from None
    with contextlib.closing(DaskWorkers(folder, cluster_address)) as cluster:
        yield Pool(cluster)


def _settle(job: Job, tries: list[MachineFailure]) -> PlayedMatch | None:
    """The result that stands after these spoiled tries, or None to try again."""
    last = tries[-1]
    if last.played:
        faults = [_faults(one.played) for one in tries if one.played]
        if faults.count(_faults(last.played)) >= _TRIES_TO_BLAME_THE_BOT:
            return last.played
    if len(tries) < TRIES:
        return None
    raise MachineError(
        f"the {job.game} match of {', '.join(job.names)} on seed {job.seed} had a machine "
        f"failure {TRIES} times, and does not count. The last cause: {last.cause}\n"
        "Fix that, and run the same command again."
    )


def _faults(played: PlayedMatch) -> list[set[str]]:
    return [{fault.kind for fault in player.first_faults} for player in played.result.players]
