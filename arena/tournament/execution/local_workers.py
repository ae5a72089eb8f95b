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
from arena.tournament.records import Job, Played, Spoiled
from arena.transports.process import os_compat
from arena.transports.process.child import FIXED_HASH_SEED, python_command

Outcome = Played | Spoiled | InputError


class HostError(OSError):
    """The machines cannot play a match. No bot is to blame."""


class Crew:
    """Starts workers as they are needed, and replaces those that are lost."""

    def __init__(self, snapshots_folder: Path, workers: int) -> None:
        self.workers = workers
        self._folder = snapshots_folder
        self._threads = ThreadPoolExecutor(workers)  # each only waits for a worker's answer
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[threading.Event, _Worker] = {}
        self._is_closed = False

    def start(self, job: Job, report: Callable[[Outcome], None]) -> Callable[[], None]:
        abandoned = threading.Event()

        def play() -> None:
            try:
                report(self._play(job, abandoned))
            except Exception as error:  # or the match would be awaited for ever
                report(Spoiled(f"a worker could not be used ({error})"))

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

    def _play(self, job: Job, abandoned: threading.Event) -> Outcome:
        with self._lock:
            if self._is_closed or abandoned.is_set():
                return Spoiled("it was abandoned")
            hand = self._idle.pop() if self._idle else _Worker(self._folder)
            self._busy[abandoned] = hand
        outcome = None
        try:
            outcome = hand.play(job)
        finally:
            with self._lock:
                # After a spoiled match the worker itself may be what is wrong.
                is_fit = self._busy.pop(abandoned, None) and isinstance(outcome, Played)
                is_fit = is_fit and (os_compat.CAN_FORK or not job.in_process)
                if is_fit:
                    self._idle.append(hand)
            if not is_fit:
                hand.close()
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

    def play(self, job: Job) -> Outcome:
        assert self._child.stdin and self._child.stdout
        try:
            worker_main.send(self._child.stdin, job)
            answer = worker_main.receive(self._child.stdout, worker_main.Answer)
        except (EOFError, OSError):
            self.kill()
            hint = " With --in-process, a bot can do that." if job.in_process else ""
            return Spoiled(f"its worker {os_compat.describe_exit(self._child.wait())}.{hint}")
        return answer.played or answer.spoiled or InputError(answer.refusal)

    def kill(self) -> None:
        """The janitor of its match ends the bots."""
        if self._child.returncode is None:
            os_compat.kill_group(self._child.pid)  # with the copy that plays an in-process match
        self._child.kill()

    def close(self) -> None:
        with contextlib.suppress(OSError), self._child:
            self.kill()
        shutil.rmtree(self._scratch, ignore_errors=True)
