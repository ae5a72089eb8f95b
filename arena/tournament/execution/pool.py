"""Plays many matches at once, here or on a cluster, and repeats them after a machine failure."""

import contextlib
import itertools
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, InvalidStateError, wait
from pathlib import Path
from typing import Protocol

from arena.core.errors import InputError
from arena.core.machine import usable_cores
from arena.tournament.execution.local_workers import JobOutcome, LocalWorkers, MachineError
from arena.tournament.records import Job, MachineFailure, PlayedMatch

TRIES = 5
# A bot can use up the memory itself, and must not be able to stop the tournament that way.
_SUSPECTED_TRIES = 3
_CHECK_SECONDS = 0.5


class Backend(Protocol):
    @property
    def workers(self) -> int:
        """How many matches it plays at once."""

    def start(self, job: Job, report: Callable[[JobOutcome], None]) -> Callable[[], None]:
        """Call `report` once, from any thread. Returns a function that abandons the match."""

    def check(self) -> None:
        """Raises `MachineError` if the matches that were started can no longer finish."""

    def close(self) -> None: ...


class Pool:
    """Any thread may submit jobs."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._unfinished: dict[Future[PlayedMatch], None] = {}  # an ordered set
        self._closed = threading.Event()
        threading.Thread(target=self._watch_backend, daemon=True).start()

    @property
    def workers(self) -> int:
        return self._backend.workers

    def submit(self, job: Job) -> Future[PlayedMatch]:
        """The future may fail with `InputError` or `MachineError`. Cancelling stops the match."""
        future = Future[PlayedMatch]()
        self._unfinished[future] = None
        future.add_done_callback(self._on_done)
        self._start(job, future, [])
        return future

    def play(
        self, jobs: Iterable[Job], *, in_order: bool = False
    ) -> Generator[tuple[Job, PlayedMatch], None, None]:
        """Yields matches as they finish, or in the order of `jobs`. Closing it cancels the rest."""
        waiting = iter(jobs)
        submitted: dict[Future[PlayedMatch], Job] = {}
        running: set[Future[PlayedMatch]] = set()
        try:
            while True:
                # Each worker has one job in reserve, so it does not wait while a result is stored.
                for job in itertools.islice(waiting, max(0, 2 * self.workers - len(running))):
                    running.add(future := self.submit(job))
                    submitted[future] = job
                if not running:
                    return
                # Without a timeout, Ctrl-C could not interrupt the wait on Windows.
                running = wait(running, _CHECK_SECONDS, FIRST_COMPLETED).not_done
                for future in list(submitted):
                    if future not in running:
                        yield submitted.pop(future), future.result()
                    elif in_order:
                        break
        finally:
            for future in reversed(submitted):  # or a freed worker would start the next one
                future.cancel()

    def close(self) -> None:
        self._closed.set()
        for future in reversed(self._unfinished.copy()):
            future.cancel()

    def _start(self, job: Job, future: Future[PlayedMatch], failed: list[MachineFailure]) -> None:
        def report(outcome: JobOutcome) -> None:
            with _errors_to(future):
                if isinstance(outcome, InputError):
                    raise outcome
                if isinstance(outcome, PlayedMatch):
                    future.set_result(outcome)
                elif played := _final_result(job, [*failed, outcome]):
                    future.set_result(played)
                elif not future.done():
                    self._start(job, future, [*failed, outcome])

        def abandon_if_unplayed(future: Future[PlayedMatch]) -> None:
            if future.cancelled() or future.exception():
                abandon()

        with _errors_to(future):
            abandon = self._backend.start(job, report)
            future.add_done_callback(abandon_if_unplayed)

    def _on_done(self, future: Future[PlayedMatch]) -> None:
        del self._unfinished[future]
        if future.cancelled():
            future.set_running_or_notify_cancel()  # only this wakes a thread that is in `wait`

    def _watch_backend(self) -> None:
        while not self._closed.wait(_CHECK_SECONDS):
            try:
                self._backend.check()
            except MachineError as error:
                for future in reversed(self._unfinished.copy()):
                    with contextlib.suppress(InvalidStateError):
                        future.set_exception(error)


@contextlib.contextmanager
def _errors_to(future: Future[PlayedMatch]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        with contextlib.suppress(InvalidStateError):  # it was cancelled meanwhile
            future.set_exception(error)


@contextlib.contextmanager
def open_pool(
    snapshots_folder: Path, workers: int | None = None, cluster_address: str | None = None
) -> Iterator[Pool]:
    """By default there is one worker for each core. A cluster has its own workers."""
    if workers is not None and workers < 1:
        raise InputError(f"--workers cannot be {workers}: it should be at least 1.")
    folder = snapshots_folder.absolute()
    if cluster_address is None:
        backend: Backend = LocalWorkers(folder, workers or usable_cores())
    elif workers is None:
        backend = _connect(folder, cluster_address)
    else:
        raise InputError("give either --workers or --scheduler: a cluster has its own workers.")
    with contextlib.closing(backend), contextlib.closing(Pool(backend)) as pool:
        yield pool


def _connect(snapshots_folder: Path, address: str) -> Backend:
    try:
        from arena.tournament.execution.dask_workers import DaskWorkers
    except ModuleNotFoundError as error:
        remedy = "Install it with: pip install 'course-arena[cluster]'"
        raise InputError(f"--scheduler needs Dask ({error}). {remedy}") from None
    return DaskWorkers(snapshots_folder, address)


def _final_result(job: Job, tries: list[MachineFailure]) -> PlayedMatch | None:
    """The result that is final after these failed tries, or None to try again."""
    suspected = [one.played for one in tries if one.played]
    if suspected and (len(suspected) == _SUSPECTED_TRIES or len(tries) == TRIES):
        return suspected[-1]
    if len(tries) < TRIES:
        return None
    raise MachineError(
        f"the {job.game} match of {', '.join(job.names)} on seed {job.seed} had a machine "
        f"failure {TRIES} times, and does not count. The last cause: {tries[-1].cause}\n"
        "Fix that, and run the same command again."
    )
