"""The worker processes of one machine. Each plays one match at a time."""

import contextlib
import os
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from arena.core.errors import InputError
from arena.tournament.execution import worker_main
from arena.tournament.records import Job, MachineFailure, PlayedMatch
from arena.transports.process import os_compat
from arena.transports.process.child import FIXED_HASH_SEED, python_command

JobOutcome = PlayedMatch | MachineFailure | InputError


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
                report(self._play(job, abandoned))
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
        assert self._child.stdin and self._child.stdout
        try:
            worker_main.send(self._child.stdin, job)
            answer = worker_main.receive(self._child.stdout, worker_main.Answer)
        except (EOFError, OSError):
            self.kill()
            hint = " With --in-process, a bot can do that." if job.in_process else ""
            ending = os_compat.describe_exit(self._child.wait())
            return MachineFailure(f"its worker {ending}.{hint}")
        return answer.played or answer.failure or InputError(answer.input_error)

    def kill(self) -> None:
        """The cleanup process of the match then stops the bots."""
        if self._child.returncode is None:
            os_compat.kill_group(self._child.pid)  # with the copy that plays an in-process match
        self._child.kill()

    def close(self) -> None:
        with contextlib.suppress(OSError), self._child:
            self.kill()
        shutil.rmtree(self._scratch, ignore_errors=True)
