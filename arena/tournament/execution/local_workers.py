"""The worker processes of one machine. Each plays one match at a time."""

import contextlib
import os
import subprocess
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import msgspec

from arena.core.errors import InputError
from arena.tournament.execution import worker_main
from arena.tournament.execution.play_job import remove_folder
from arena.tournament.records import Job, MachineFailure, PlayedMatch
from arena.transports.process import os_compat
from arena.transports.process.bot_clock import MOST_TIMES_THE_LIMIT
from arena.transports.process.child import FIXED_HASH_SEED, python_command

JobOutcome = PlayedMatch | MachineFailure | InputError

_SPARE_SECONDS = 3.0  # an in-process match gets this beyond its time limits to make a step
# Bots in their own processes are stopped when they hang, so only a frozen worker or game reaches
# this many times their limits. It is large, because a bot's clock stops while it waits for a core.
# Before its first step, each bot may be built, loaded and set up, each with a limit of its own.
_FROZEN_FACTOR = 3 * MOST_TIMES_THE_LIMIT


class MachineError(OSError):
    """The machines cannot play a match. No bot caused this."""


class LocalWorkers:
    """Starts workers as they are needed, and replaces those that are lost."""

    def __init__(self, snapshots_folder: Path, workers: int) -> None:
        self.workers = workers
        self._folder = snapshots_folder
        self._threads = ThreadPoolExecutor(workers)  # each only waits for a worker's answer
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[threading.Event, _Worker] = {}
        self._is_closed = False

    def start(self, job: Job, report: Callable[[JobOutcome], None]) -> Callable[[], None]:
        abandoned = threading.Event()

        def play() -> None:
            try:
                outcome = self._play(job, abandoned)
                if job.in_process and not _is_reliable(outcome):
                    outcome = self._play(msgspec.structs.replace(job, in_process=False), abandoned)
                report(outcome)
            except Exception as error:  # without a report, the pool would wait for ever
                report(MachineFailure(f"a worker could not be used ({error})"))

        def abandon() -> None:
            with self._lock:
                abandoned.set()
                if busy := self._busy.pop(abandoned, None):
                    busy.kill()

        self._threads.submit(play)
        return abandon

    def check(self) -> None:
        pass

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            while self._busy:
                self._busy.popitem()[1].kill()
        self._threads.shutdown()
        while self._idle:
            self._idle.pop().close()

    def _play(self, job: Job, abandoned: threading.Event) -> JobOutcome:
        with self._lock:
            if self._is_closed or abandoned.is_set():
                return MachineFailure("it was abandoned")
            worker = self._idle.pop() if self._idle else _Worker(self._folder)
            self._busy[abandoned] = worker
        outcome = None
        try:
            outcome = worker.play(job)
        finally:
            with self._lock:
                # After a machine failure, the worker itself may be broken.
                is_reusable = self._busy.pop(abandoned, None) and isinstance(outcome, PlayedMatch)
                is_reusable = is_reusable and (os_compat.CAN_FORK or not job.in_process)
                if is_reusable:
                    self._idle.append(worker)
            if not is_reusable:
                worker.close()
        return outcome


def _is_reliable(outcome: JobOutcome) -> bool:
    """An in-process bot can end the whole match or make a rival late, and no one can tell who."""
    return isinstance(outcome, PlayedMatch) and not any(
        player.faults["timeout"] for player in outcome.result.players
    )


class _Worker:
    def __init__(self, snapshots_folder: Path) -> None:
        self._scratch = tempfile.mkdtemp(prefix="arena-worker-")
        try:
            self._child = subprocess.Popen(
                [*python_command(worker_main.__name__), str(snapshots_folder), self._scratch],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | FIXED_HASH_SEED,  # for in-process bots
                **os_compat.OWN_GROUP,  # Ctrl-C is for the arena, which then ends its workers
            )
        except BaseException:
            Path(self._scratch).rmdir()
            raise

    def play(self, job: Job) -> JobOutcome:
        assert self._child.stdin
        try:
            worker_main.send(self._child.stdin, job)
            while (answer := self._receive(job)) == worker_main.Answer():
                pass
        except Exception:  # an in-process bot can also write anything to the pipe
            self.kill()
            return MachineFailure(f"its worker {os_compat.describe_exit(self._child.wait())}.")
        return answer.played or answer.failure or InputError(answer.input_error)

    def _receive(self, job: Job) -> worker_main.Answer:
        """Kills the worker if the match stands still. The worker itself may be frozen."""
        assert self._child.stdout
        seconds = max(job.settings["timeout"], job.settings["start_timeout"]) + _SPARE_SECONDS
        if not job.in_process:
            seconds *= _FROZEN_FACTOR * len(job.names)
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.kill)
        timer.daemon = True
        timer.start()
        try:
            return worker_main.receive(self._child.stdout, worker_main.Answer)
        finally:
            timer.cancel()

    def kill(self) -> None:
        """The cleanup process of the match then stops the bots."""
        if self._child.returncode is None:
            os_compat.kill_group(self._child.pid)  # with the copy that plays an in-process match
        self._child.kill()

    def close(self) -> None:
        with contextlib.suppress(OSError), self._child:
            self.kill()
        remove_folder(Path(self._scratch))
