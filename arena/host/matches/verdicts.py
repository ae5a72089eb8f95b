"""Gives each upload its verdict. Trial matches have their own workers, so they never wait."""

import contextlib
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from arena.core.errors import InputError
from arena.host.matches.checking import check_machine, check_references, check_upload
from arena.host.matches.history import Version
from arena.host.matches.loop import Loop
from arena.host.matches.problems import Problems
from arena.host.matches.task_processes import TaskError, TaskProcesses
from arena.host.matches.turns import Turns
from arena.host.records import Upload, Verdict
from arena.host.refusals import RefusedError
from arena.host.term import Term
from arena.tournament.course.spec import Contest

_SPARE_CHECKS = 2  # a slow build or a bot that hangs often leaves its core idle
_UNPACKING_SECONDS = 120.0
_TRIES = 3  # of an upload whose check fails while the machine works
UNCHECKABLE = (
    f"the check of this file stopped {_TRIES} times, although the server could check another bot. "
    "Send only what your bot needs, or ask the staff."
)


class Verdicts:
    def __init__(
        self, term: Term, cores: int, problems: Problems, on_verdict: Callable[[Upload], None]
    ) -> None:
        self.waiting = 0  # uploads that could be checked now, if there were a place for them
        self._term = term
        self._problems = problems
        self._on_verdict = on_verdict
        self._at_once = cores + _SPARE_CHECKS
        self._sandboxed = term.course.sandbox != "off"
        self._processes = TaskProcesses(self._at_once)
        self._threads = ThreadPoolExecutor(self._at_once)
        self._lock = threading.Lock()
        self._checking: dict[int, Upload] = {}  # by team, since each has one check at a time
        self._suspect_tries = Counter[int]()
        self._turns = Turns()
        self.loop = Loop("Checking uploads", self._start_checks, problems)

    def checking(self) -> list[Upload]:
        with self._lock:
            return list(self._checking.values())

    def references(self, contest: Contest) -> list[Version]:
        seconds = _time_limit(contest) * max(1, len(contest.references))
        arguments = self._term.folder, contest, self._sandboxed
        return self._processes.call(seconds, check_references, *arguments)

    def close(self) -> None:
        self.loop.stop()
        self.loop.join()
        self._processes.close()
        self._threads.shutdown()

    def _start_checks(self) -> None:
        # This is read first. An upload whose check ends meanwhile then cannot start again.
        busy = {one.team_id for one in self.checking()}
        ready = [
            one
            for one in self._term.uploads.without_verdict()
            if one.game in self._term.contests and self._problems.may_try(_what(one))
        ]
        while len(busy) < self._at_once:
            if not (upload := self._turns.take(one for one in ready if one.team_id not in busy)):
                break
            busy.add(upload.team_id)
            with self._lock:
                self._checking[upload.team_id] = upload
            self._threads.submit(self._check, upload)
        self.waiting = sum(one.team_id not in busy for one in ready)

    def _check(self, upload: Upload) -> None:
        uploads = self._term.uploads
        try:
            uploads.mark_checking(upload.id)
            uploads.store_verdict(upload.id, self._verdict(upload))
            self._problems.solved(_what(upload))
            self._suspect_tries.pop(upload.id, None)
        except Exception as error:
            if not self.loop.is_stopped:
                self._problems.failed(_what(upload), error)
            with contextlib.suppress(RefusedError):  # it is tried again in either state
                uploads.mark_waiting(upload.id)
        finally:
            with self._lock:
                del self._checking[upload.team_id]
            self.loop.wake()
            self._on_verdict(upload)

    def _verdict(self, upload: Upload) -> Verdict:
        contest = self._term.contests[upload.game]
        arguments = self._term.folder, contest, self._sandboxed, upload.path
        seconds = _time_limit(contest)
        try:
            return self._processes.call(seconds, check_upload, *arguments)
        except (InputError, OSError, TaskError) as error:
            # Without an end to this, one upload could keep the grading waiting for ever.
            tries = self._suspect_tries.pop(upload.id, 0) + 1
            # If the machine fails too, the upload is not to blame, and its count starts again.
            self._processes.call(seconds, check_machine, *arguments)
            self._suspect_tries[upload.id] = tries
            if tries < _TRIES:
                raise
            self._problems.gave_up(_what(upload), error, "The upload now counts as broken.")
            return Verdict(None, UNCHECKABLE)


def _what(upload: Upload) -> str:
    return f"Checking upload {upload.id} of {upload.team}"


def _time_limit(contest: Contest) -> float:
    """The build and each answer have their own limits. This one is for all that is left."""
    settings = contest.settings
    return _UNPACKING_SECONDS + contest.seats * (
        10 * settings.start_timeout + 50 * settings.timeout
    )
