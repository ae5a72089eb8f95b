"""What the pages and the API ask about matches. No answer takes longer as matches are added."""

import contextlib
import functools
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from arena.core.errors import InputError, Warn
from arena.core.machine import usable_cores
from arena.host.matches.grading import Grading, GradingState
from arena.host.matches.history import PAGE_SIZE, REPLAY_BYTES, History, Match, MatchPage
from arena.host.matches.ladder import Ladder
from arena.host.matches.loop import Loop
from arena.host.matches.match_queue import MatchQueue, Room, Running
from arena.host.matches.problems import Problem, Problems
from arena.host.matches.redaction import redacted_replay, redacted_viewer_script
from arena.host.matches.scrimmages import Scrimmage, Scrimmages
from arena.host.matches.task_processes import TaskError, TaskProcesses
from arena.host.matches.verdicts import Verdicts
from arena.host.records import Upload
from arena.host.term import Term
from arena.tournament.course.spec import Course
from arena.tournament.records import Rating
from arena.tournament.reports.grades import Verdict as RuleVerdict
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb, open_results_db
from arena.transports.workspace.sandbox_probe import why_unavailable

_KEY = re.compile(r"[0-9a-f]{24}")
_REPLAY_SECONDS = 120.0
_REPLAYS_AT_ONCE = 2
_CACHED_REPLAYS = 8


class RatedUpload(NamedTuple):
    upload: Upload
    rating: Rating | None  # None until its content has played; its rank is 0 if it no longer plays


class Status(NamedTuple):
    """The queue and the workers, for staff."""

    workers: int  # 0 while the cluster cannot be reached
    cluster_address: str | None
    checking: list[Upload]
    waiting_uploads: int
    running: list[Running]
    waiting_scrimmages: int
    waiting_ladder_matches: int  # the ladder plans only a few hundred ahead
    is_resting: bool  # more matches would tell nothing new
    replay_bytes: int
    problems: list[Problem]


class Matches:
    """Any thread may use it. A `game` must be one of `term.contests`.

    A team's name is always its `public_name`, so no match or replay gives an alias away.
    """

    def __init__(
        self,
        term: Term,
        results: ResultsDb,
        warn: Warn,
        workers: int | None,
        cluster_address: str | None,
        replay_bytes: int,
    ) -> None:
        self._term = term
        self._cluster_address = cluster_address
        self._problems = problems = Problems(term.clock, warn)
        self._history = History(term, results, replay_bytes)
        self._scrimmages = Scrimmages(term)
        self._ladders: dict[str, Ladder] = {}
        cores = max(1, workers or usable_cores())
        self._verdicts = Verdicts(term, cores, problems, self._on_verdict)
        self._grading = Grading(term, problems, workers, cluster_address)
        self._queue = MatchQueue(
            term,
            self._ladders,
            self._history,
            problems,
            self._room,
            workers=workers,
            cluster_address=cluster_address,
        )
        self._refits = TaskProcesses(1)
        self._refit_loop = Loop("Rating the ladder", self._refit, problems)
        self._replays = TaskProcesses(_REPLAYS_AT_ONCE)
        self._cached = functools.lru_cache(_CACHED_REPLAYS)(self._redact)

    def start(self) -> None:
        """Raises `InputError` for a broken reference bot, or a cluster that does not answer."""
        self._queue.connect()
        for game, contest in self._term.contests.items():
            self._ladders[game] = Ladder(self._term, contest, self._verdicts.references(contest))
        self._verdicts.loop.start()
        self._refit()  # so that the first visitor does not find an empty ladder
        for loop in (self._refit_loop, self._queue.loop, self._grading.loop):
            loop.start()

    def close(self) -> None:
        """Work that is not finished starts again with the next server."""
        self._refit_loop.stop()
        self._refits.close()
        self._refit_loop.join()
        for part in (self._replays, self._grading, self._queue, self._verdicts):
            part.close()

    def upload_arrived(self) -> None:
        self._verdicts.loop.wake()

    def standings(self, game: str) -> list[Rating]:
        """Best first: the reference bots, and each team's latest working upload."""
        return self._ladders[game].fit.standings

    def references(self, game: str) -> list[str]:
        return [one.name for one in self._ladders[game].references]

    def rated_matches(self, game: str) -> int:
        return self._ladders[game].fit.matches

    def rating(self, upload: Upload) -> Rating | None:
        if not upload.verdict or upload.game not in self._ladders:
            return None
        found = self._ladders[upload.game].fit.ratings.get((upload.team_id, upload.verdict.content))
        return found if found and found.matches else None

    def versions(
        self, game: str, team_id: int, limit: int = PAGE_SIZE, offset: int = 0
    ) -> list[RatedUpload]:
        """Newest first."""
        uploads = self._term.uploads.of_team(game, team_id, limit, offset)
        return [RatedUpload(one, self.rating(one)) for one in uploads]

    def rules_met(self, game: str, team_id: int) -> list[RuleVerdict]:
        """The grading rules, judged by the ladder matches of the upload that counts.

        It is empty if no upload counts, or if the ladder has not yet taken note of it.
        """
        entry, ladder = self._term.uploads.entry(game, team_id), self._ladders[game]
        if not (entry and entry.verdict):
            return []
        if (rules := ladder.fit.rules.get((team_id, entry.verdict.content))) is None:
            ladder.versions_may_have_changed()  # an extension can change what counts
        return rules or []

    def page(
        self,
        game: str,
        name: str | None = None,
        *,
        went_wrong: bool = False,
        before: int | None = None,
        limit: int = PAGE_SIZE,
    ) -> MatchPage | None:
        """The matches of a game, or of a team or reference bot. None if nobody has the name.

        With `went_wrong`, only those that this bot lost or had faults in.
        """
        team = self._term.people.team_known_as(name) if name else None
        if name and not team and name not in self.references(game):
            return None
        return self._history.page(
            game,
            team.id if team else None,
            reference="" if team else name or "",
            went_wrong=went_wrong,
            before=before,
            limit=limit,
        )

    def match(self, key: str) -> Match | None:
        """A ladder match or a scrimmage. Graded matches are never found here."""
        return self._history.match(key) if _KEY.fullmatch(key) else None

    def instructive_loss(self, game: str, team_id: int) -> Match | None:
        """Of the latest version: a match with faults, or else its loss to the weakest rival."""
        latest = self._term.uploads.latest_working(game, team_id)
        if not (latest and latest.verdict):
            return None
        ratings = {one.name: one.rating for one in self.standings(game)}
        lessons = []
        for match in self._history.page(game, team_id, went_wrong=True, limit=20).matches:
            seat = match.team_ids.index(team_id)
            if match.has_replay and self._history.contents(match)[seat] == latest.verdict.content:
                own = match.seats[seat]
                winners = [ratings.get(s.name, math.inf) for s in match.seats if s.rank < own.rank]
                order = not winners, not own.faults, min(winners, default=0), -match.id
                lessons.append((order, match))
        return min(lessons)[1] if lessons else None

    def replay(self, key: str, team_id: int | None, *, is_staff: bool = False) -> bytes | None:
        """With only this team's logs. Staff get all logs, and graded matches too.

        None if there is no such match, or its replay was deleted. It can take a second.
        """
        return self._shown(redacted_replay, key, team_id, is_staff)

    def viewer_script(
        self, key: str, team_id: int | None, *, is_staff: bool = False
    ) -> bytes | None:
        """The same as `replay`, as the script that the viewer loads."""
        return self._shown(redacted_viewer_script, key, team_id, is_staff)

    def request_scrimmage(self, game: str, team_id: int | None, opponent: str) -> Scrimmage:
        """Raises `RefusedError`, or its subclass `TooOftenError`."""
        scrimmage = self._scrimmages.request(self._ladders[game], team_id, opponent)
        self._queue.loop.wake()
        return scrimmage

    def scrimmages(self, game: str, team_id: int) -> list[Scrimmage]:
        """The last few that the team asked for, newest first."""
        return self._scrimmages.of_team(game, team_id)

    def start_grading(self) -> GradingState:
        return self._grading.request()

    def grading(self) -> GradingState:
        return self._grading.state

    def grades_file(self) -> Path | None:
        """None unless the grading's state is `done`."""
        return self._grading.grades

    def status(self) -> Status:
        checking, running = self._verdicts.checking(), self._queue.running()
        unchecked = len(self._term.uploads.without_verdict())
        scrimmages, ladders = len(self._scrimmages.waiting()), self._ladders.values()
        is_busy = checking or running or unchecked or scrimmages or self._room().is_grading
        return Status(
            workers=self._queue.workers,
            cluster_address=self._cluster_address,
            checking=checking,
            waiting_uploads=max(0, unchecked - len(checking)),
            running=running,
            waiting_scrimmages=max(0, scrimmages - sum(bool(one.scrimmage) for one in running)),
            waiting_ladder_matches=sum(one.waiting for one in ladders),
            is_resting=not is_busy and all(one.is_settled for one in ladders),
            replay_bytes=self._history.replay_bytes,
            problems=self._problems.open(),
        )

    def _room(self) -> Room:
        is_grading = self._grading.state.state == "running"
        return Room(len(self._verdicts.checking()), self._verdicts.waiting > 0, is_grading)

    def _on_verdict(self, upload: Upload) -> None:
        self._ladders[upload.game].versions_may_have_changed()
        for loop in (self._refit_loop, self._queue.loop, self._grading.loop):
            loop.wake()

    def _refit(self) -> None:
        """A game whose refit fails does not hold up the others."""
        for game, ladder in self._ladders.items():
            if not self._problems.may_try(what := f"Rating {game}"):
                continue
            try:
                if ladder.refit_if_due(self._refits):
                    self._problems.solved(what)
            except (OSError, TaskError) as error:
                if not self._refit_loop.is_stopped:
                    self._problems.failed(what, error)
        self._queue.loop.wake()

    def _shown(
        self, redact: Callable[..., bytes], key: str, team_id: int | None, is_staff: bool
    ) -> bytes | None:
        if match := self.match(key):
            path = self._history.replay_path(key)
            own = tuple(n for n, one in enumerate(match.team_ids) if one and one == team_id)
        elif is_staff and _KEY.fullmatch(key):
            path, own = OutputDir(self._term.folder.grading).replay(key), ()
        else:
            return None
        try:
            return self._cached(redact, path, None if is_staff else own) if path.exists() else None
        except InputError:  # it was deleted meanwhile, or is damaged
            return None

    def _redact(
        self, redact: Callable[..., bytes], path: Path, seats: tuple[int, ...] | None
    ) -> bytes:
        return self._replays.call(_REPLAY_SECONDS, redact, path, seats, self._term.folder.path)


@contextlib.contextmanager
def open_matches(
    term: Term,
    warn: Warn,
    *,
    workers: int | None = None,
    cluster_address: str | None = None,
    replay_bytes: int = REPLAY_BYTES,
) -> Iterator[Matches]:
    """Plays matches until the block ends. Raises `InputError` if they cannot be played."""
    _check_sandbox(term.course, warn)
    with open_results_db(term.folder.ladder_results) as results:
        matches = Matches(term, results, warn, workers, cluster_address, replay_bytes)
        with contextlib.closing(matches):
            matches.start()
            yield matches


def _check_sandbox(course: Course, warn: Warn) -> None:
    if course.sandbox == "off":
        warn("the sandbox is off, so an uploaded bot can read and change all that you can.")
    elif reason := why_unavailable():
        raise InputError(
            f"uploaded bots must run in the sandbox, and it cannot be used: {reason.rstrip('.')}. "
            "If you trust everyone who can upload, write `sandbox: off` in the course file."
        )
