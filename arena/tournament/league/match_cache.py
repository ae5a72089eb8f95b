"""Gives the results of scheduled matches. It plays only those that are not stored yet."""

import contextlib
import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Protocol

from msgspec.structs import replace

from arena.tournament.course.spec import Contest
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.pool import Pool
from arena.tournament.pairing.schedule import ScheduledMatch
from arena.tournament.records import Job, MatchRecord, Snapshot
from arena.tournament.storage.keys import conditions_hash, match_key
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb
from arena.tournament.submissions.identical import find_identical
from arena.transports.sandbox.limits import SandboxLimits


class Progress(Protocol):
    def begin(self, contest: str, matches: int) -> None:
        """A tied knockout pairing may need more matches than this."""

    def found(self, matches: int) -> None:
        """These matches were already stored."""

    def played(self) -> None: ...


@dataclasses.dataclass
class MatchCache:
    contest: Contest
    snapshots: Mapping[str, Snapshot]  # by the name of the entry
    sandbox: SandboxLimits | None
    in_process: bool
    output: OutputDir
    db: ResultsDb
    pool: Pool
    progress: Progress

    def __post_init__(self) -> None:
        game, settings = self.contest.box.game, self.contest.settings
        self._conditions = [
            conditions_hash(game, settings, map_, self.sandbox, self.in_process)
            for map_ in self.contest.maps
        ]
        teams = {submission.team.name for submission in self.contest.submissions}
        self._has_aliases = any(one.team.alias for one in self.contest.submissions)
        handed_in = {name: one for name, one in self.snapshots.items() if name in teams}
        identical = find_identical(handed_in, self.output.snapshots)
        self._identical = {name: names for names in identical for name in names}

    def play(self, schedule: Iterable[ScheduledMatch]) -> list[MatchRecord]:
        """In the order of the schedule, whatever order they end in."""
        by_key = {self._key(scheduled): scheduled for scheduled in schedule}
        missing = [key for key in by_key if key not in self.db]
        self.progress.found(len(by_key) - len(missing))
        sandboxed = self.sandbox is not None
        self.db.fill_in_sandboxed(by_key, sandboxed)
        keys: dict[str, str] = {}  # by the id of the job

        def jobs() -> Iterator[Job]:
            for key in missing:
                job = self._job(by_key[key])
                keys[job.id] = key
                yield job

        with contextlib.closing(self.pool.play(jobs())) as results:
            for job, played in results:
                key = keys.pop(job.id)
                stage, map_name = by_key[key].stage, self.contest.maps[by_key[key].map][0]
                self.output.save(key, played)  # first, so that every stored result has its replay
                self.db.add(
                    key, self.contest.name, stage, map_name, job.snapshots, played, sandboxed
                )
                self.progress.played()
        return [self._record(key) for key in by_key]

    def _record(self, key: str) -> MatchRecord:
        """Which teams are identical is not stored, because it changes with every submission."""
        match = self.db.match(key)
        seats = (replace(one, identical=self._identical.get(one.name, ())) for one in match.seats)
        return replace(match, seats=tuple(seats))

    def _key(self, scheduled: ScheduledMatch) -> str:
        bots = [(name, self.snapshots[name]) for name in scheduled.names]
        conditions = self._conditions[scheduled.map]
        return match_key(self.contest.name, scheduled.stage, conditions, scheduled.seed, bots)

    def _job(self, scheduled: ScheduledMatch) -> Job:
        return make_job(
            self.contest.box.game.name,
            self.contest.settings,
            self.contest.maps[scheduled.map][1],
            scheduled.seed,
            {name: self.snapshots[name] for name in scheduled.names},
            # A worker knows only the real names, which must not reach the site even for a while.
            keep="replay" if self._has_aliases else "viewer",
            sandbox=self.sandbox,
            in_process=self.in_process,
        )
