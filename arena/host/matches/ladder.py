"""One game's ladder: its latest ratings, and the matches that it wants next."""

import dataclasses
import threading
import time
from collections import Counter, deque

from arena.core.results import distinct
from arena.host.matches.history import MatchPlan, Version
from arena.host.matches.refit import Fit, refit
from arena.host.matches.task_processes import TaskProcesses
from arena.host.records import Upload
from arena.host.term import Term
from arena.tournament.course.spec import Contest
from arena.tournament.storage.keys import conditions_hash

_REFIT_SECONDS = 900.0
_PAUSE_FACTOR = 5  # refits take at most about a sixth of one core while matches are waiting
_SHORTEST_PAUSE_SECONDS = 1.0


@dataclasses.dataclass
class _Rotation:
    group: frozenset[Version]
    is_for_new_bot: bool
    waiting: deque[MatchPlan]
    unfinished: set[MatchPlan]


class Ladder:
    """Any thread may use it, but only one may refit."""

    def __init__(self, term: Term, contest: Contest, references: list[Version]) -> None:
        self.contest = contest
        self.references = references
        self.sandbox = None if term.course.sandbox == "off" else contest.limits
        self.conditions = [
            conditions_hash(contest.box.game, contest.settings, one, self.sandbox, False)
            for one in contest.maps
        ]
        self.fit = Fit([], {}, {}, 0, [])
        self._term = term
        self._lock = threading.Lock()
        self._planned: deque[_Rotation] = deque()
        self._started: list[_Rotation] = []  # the last refit has not seen all their results
        self._has_new_results = False
        self._has_new_versions = True
        self._versions: tuple[list[Version], list[Version]] | None = None
        self._refitted_at = self._refit_seconds = 0.0
        self._is_refitting = False

    def playing(self) -> list[Version]:
        """The reference bots, and each team's latest working upload, even if it is late."""
        return self._versions_now()[0]

    def versions_may_have_changed(self) -> None:
        self._has_new_versions = True

    @property
    def waiting(self) -> int:
        with self._lock:
            return sum(len(one.waiting) for one in (*self._started, *self._planned))

    @property
    def is_settled(self) -> bool:
        """Whether the ratings are up to date, and more matches would tell nothing new."""
        with self._lock:
            is_stale = self._has_new_results or self._has_new_versions or self._is_refitting
            return not (is_stale or self._planned or any(r.unfinished for r in self._started))

    def take(self, *, for_new_bot: bool) -> MatchPlan | None:
        """Call `ended` for the match later, also if it fails. A rotation is played to its end."""
        with self._lock:
            for rotation in self._started:
                if rotation.waiting and rotation.is_for_new_bot == for_new_bot:
                    return rotation.waiting.popleft()
            if not self._planned or self._planned[0].is_for_new_bot != for_new_bot:
                return None
            self._started.append(rotation := self._planned.popleft())
            return rotation.waiting.popleft()

    def ended(self, plan: MatchPlan) -> None:
        with self._lock:
            self._has_new_results = True
            for rotation in self._started:
                rotation.unfinished.discard(plan)

    def refit_if_due(self, processes: TaskProcesses) -> bool:
        rested = time.monotonic() - self._refitted_at
        if self._has_new_versions or (self._has_new_results and not self.waiting):
            pause = min(self._refit_seconds, _SHORTEST_PAUSE_SECONDS) if self.fit.matches else 0
        else:
            pause = max(_PAUSE_FACTOR * self._refit_seconds, _SHORTEST_PAUSE_SECONDS)
        if rested < pause or not (self._has_new_versions or self._has_new_results):
            return False
        with self._lock:
            had_results, self._is_refitting = self._has_new_results, True
            self._has_new_results = self._has_new_versions = False
            self._started = [one for one in self._started if one.unfinished]
        try:
            versions = self._versions_now()
            if had_results or versions != self._versions:
                self._refit(processes, *versions)
                self._versions = versions
        except BaseException:
            self._has_new_results = True
            raise
        finally:
            self._is_refitting = False
        return True

    def _refit(
        self, processes: TaskProcesses, playing: list[Version], counting: list[Version]
    ) -> None:
        started_at = time.monotonic()
        arguments = self._term.folder, self.contest, self.conditions, playing, counting
        fit = processes.call(_REFIT_SECONDS, refit, *arguments)
        by_name, game = {one.name: one for one in playing}, self.contest.name
        with self._lock:
            unseen = Counter(one.group for one in self._started)
            self._planned.clear()
            for matches, is_for_new_bot in fit.rotations:
                plans = [
                    MatchPlan(game, "ladder", tuple(by_name[n] for n in m.names), m.seed, m.map)
                    for m in matches
                ]
                group = frozenset(plans[0].versions)
                unseen[group] -= 1
                if unseen[group] < 0:
                    self._planned.append(_Rotation(group, is_for_new_bot, deque(plans), set(plans)))
            self.fit = fit._replace(rotations=[])
        self._refitted_at = time.monotonic()
        self._refit_seconds = self._refitted_at - started_at

    def _versions_now(self) -> tuple[list[Version], list[Version]]:
        """Those that play, and those that count for the grade."""
        uploads, game, teams = self._term.uploads, self.contest.name, self._term.people.teams()
        # A roster may give a team the name of a reference bot.
        taken = [one.name for one in self.references]
        names = distinct([*taken, *(team.public_name for team in teams)])[len(taken) :]
        playing, counting = list(self.references), list(self.references)
        for team, name in zip(teams, names, strict=True):
            latest = uploads.latest_working(game, team.id)
            playing += _version(name, latest)
            is_late = latest and latest.late
            counting += _version(name, uploads.entry(game, team.id) if is_late else latest)
        return playing, counting


def _version(name: str, upload: Upload | None) -> list[Version]:
    if not (upload and upload.verdict and upload.snapshot):
        return []
    return [Version(name, upload.team_id, upload.verdict.content, upload.snapshot)]
