"""A thread that repeats one step of work, and that no error ends."""

import threading
from collections.abc import Callable

from arena.host.matches.problems import Problems

_CHECK_SECONDS = 0.5


class Loop:
    def __init__(self, what: str, step: Callable[[], None], problems: Problems) -> None:
        self._what = what
        self._step = step
        self._problems = problems
        self._woken = threading.Event()
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, name=what, daemon=True)

    @property
    def is_stopped(self) -> bool:
        return self._stopped.is_set()

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        """Does not wait, so that the caller can first interrupt the step."""
        self._stopped.set()
        self._woken.set()

    def join(self) -> None:
        if self._thread.is_alive():
            self._thread.join()

    def _run(self) -> None:
        while not self.is_stopped:
            self._woken.clear()
            if self._problems.may_try(self._what):
                try:
                    self._step()
                    self._problems.solved(self._what)
                except Exception as error:
                    if not self.is_stopped:
                        self._problems.failed(self._what, error)
            if not self.is_stopped:
                self._woken.wait(_CHECK_SECONDS)
