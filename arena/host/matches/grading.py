"""The final grading: an ordinary tournament of the uploads that count, on a secret seed."""

import dataclasses
import shutil
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import msgspec
from msgspec.structs import replace

from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.host.matches.grading_warnings import upload_warnings
from arena.host.matches.loop import Loop
from arena.host.matches.problems import Problems
from arena.host.matches.task_processes import TaskError, TaskProcesses
from arena.host.records import HostedTeam
from arena.host.storage.folder import HostFolder
from arena.host.term import Term
from arena.tournament.course.spec import SECRET, Contest, Course
from arena.tournament.records import Attendance, Origin, Submission
from arena.tournament.storage.output_dir import OutputDir

_SETTING = "grading"
_SILENT_SECONDS = 24 * 3600.0  # each build and match in it has its own, much shorter limit
_WARNINGS = 200


class GradingState(msgspec.Struct, frozen=True):
    """Only staff may see this."""

    # It is `waiting` until all uploads that could count have their verdicts.
    state: Literal["idle", "waiting", "running", "done", "failed"] = "idle"
    requested_at: float | None = None
    finished_at: float | None = None
    played: int = 0
    planned: int = 0  # it grows when the next game begins
    problem: str = ""
    warnings: tuple[str, ...] = ()
    request: int = 0  # counts how often staff have asked for it


class Grading:
    def __init__(
        self, term: Term, problems: Problems, workers: int | None, cluster_address: str | None
    ) -> None:
        self._term = term
        self._pool_arguments = workers, cluster_address
        self._processes = TaskProcesses(1)
        self._lock = threading.Lock()
        self.state = term.database.setting(_SETTING, GradingState, GradingState())
        self.loop = Loop("The grading", self._step, problems)

    @property
    def grades(self) -> Path | None:
        """grades.csv, if the grading that was last asked for has finished."""
        path = OutputDir(self._term.folder.grading).grades
        return path if self.state.state == "done" and path.is_file() else None

    def request(self) -> GradingState:
        """If a grading is running, another follows it. Finished matches are not played again."""
        with self._lock:
            state = GradingState("waiting", self._term.clock(), request=self.state.request + 1)
            self._term.database.store_setting(_SETTING, state)
            self.state = state
        self.loop.wake()
        return state

    def close(self) -> None:
        self.loop.stop()
        self._processes.close()
        self.loop.join()

    def _step(self) -> None:
        asked, term = self.state, self._term
        if asked.state not in ("waiting", "running") or any(
            one.game in term.contests
            and not one.late
            and one.received_at <= (asked.requested_at or 0)
            for one in term.uploads.without_verdict()
        ):
            return

        def change(new: GradingState) -> None:
            with self._lock:
                if self.state.request == asked.request:
                    if new.state in ("done", "failed"):
                        term.database.store_setting(_SETTING, new)
                    self.state = new

        def note(value: str | tuple[int, int]) -> None:
            now = self.state
            if isinstance(value, str):
                change(replace(now, warnings=(*now.warnings, value)[:_WARNINGS]))
            else:
                change(replace(now, played=now.played + value[0], planned=now.planned + value[1]))

        change(replace(asked, state="running", played=0, planned=0, problem="", warnings=()))
        try:
            for game in term.contests:
                for warning in upload_warnings(term, game):
                    note(warning)
            course, digests = self._course()
            arguments = term.folder, course, digests, *self._pool_arguments
            self._processes.call(_SILENT_SECONDS, _grade, *arguments, on_note=note)
        except (InputError, TaskError) as error:
            change(replace(self.state, state="failed", problem=str(error)))
        except Exception as error:
            change(replace(self.state, state="waiting", problem=str(error)))
            raise
        else:
            change(replace(self.state, state="done", finished_at=term.clock()))

    def _course(self) -> tuple[Course, set[str]]:
        """The course with the uploads as its submissions, and the digests of their snapshots."""
        teams, digests = self._term.people.teams(), set[str]()
        contests = [self._contest(one, teams, digests) for one in self._term.course.contests]
        course = dataclasses.replace(
            self._term.course,
            contests=contests,
            seed=SECRET,
            roster=None,  # the teams already have their members
            sandbox="off" if self._term.course.sandbox == "off" else "required",
        )
        return course, digests

    def _contest(self, contest: Contest, teams: list[HostedTeam], digests: set[str]) -> Contest:
        uploads, submissions, missing = self._term.uploads, [], []
        for team in teams:
            # A team with only broken uploads gets a row and feedback that say so.
            upload = uploads.entry(contest.name, team.id) or next(
                (u for u in uploads.of_team(contest.name, team.id) if u.verdict and not u.late),
                None,
            )
            if not upload:
                missing.append(team.for_tournament())
                continue
            origin = Origin(f"upload {upload.id}: {upload.file_name}")
            submissions.append(
                Submission(team.for_tournament(), upload.path, origin, problem=upload.problem)
            )
            digests.update([upload.snapshot.digest] if upload.snapshot else [])
        own = dataclasses.replace(contest, sources=[], attendance=Attendance(missing=missing))
        return own.with_submissions(submissions)


@dataclasses.dataclass
class _Progress:
    note: Callable[[object], None]

    def begin(self, contest: str, matches: int) -> None:
        self.note((0, matches))

    def found(self, matches: int) -> None:
        self.note((matches, 0))

    def played(self) -> None:
        self.note((1, 0))


def _grade(
    note: Callable[[object], None],
    folder: HostFolder,
    course: Course,
    digests: set[str],
    workers: int | None,
    cluster_address: str | None,
) -> None:
    """Runs in a task's process."""
    from arena.tournament.league.run_course import run_course

    # With its build and its trial result, an accepted upload cannot turn out broken now.
    output = OutputDir(folder.grading)
    with output.open():
        for path in folder.snapshots.iterdir():
            target = output.snapshots / path.name
            if path.stem.partition("-")[0] in digests and not target.exists():
                with path.open("rb") as source, atomic_write(target) as file:
                    shutil.copyfileobj(source, file)
    progress = _Progress(note)
    review = run_course(
        course, folder.grading, note, progress, workers=workers, cluster_address=cluster_address
    )
    for warning in review.warnings:
        note(f"{warning.problem} {warning.remedy}")
