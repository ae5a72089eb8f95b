"""Gives the results of scheduled matches. It plays only those that are not stored yet."""

import contextlib
import dataclasses
import hashlib
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata
from typing import Protocol

import msgspec

from arena.tournament.course.spec import Contest
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.pool import Pool
from arena.tournament.pairing.schedule import ScheduledMatch
from arena.tournament.records import Job, MatchRecord, Snapshot
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb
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
        settings = dataclasses.asdict(self.contest.settings)
        limits = dataclasses.asdict(self.sandbox) if self.sandbox else None
        # A map counts by its text, so that the course's folder may move.
        rules = (self.contest.box.game.name, settings | {"map": None})
        conditions = (metadata.version("course-arena"), rules, limits, self.in_process)
        self._conditions = [_digest((conditions, map_)) for map_ in self.contest.maps]

    def play(self, schedule: Iterable[ScheduledMatch]) -> list[MatchRecord]:
        """In the order of the schedule, whatever order they end in."""
        by_key = {self._key(scheduled): scheduled for scheduled in schedule}
        missing = [key for key in by_key if key not in self.db]
        self.progress.found(len(by_key) - len(missing))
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
                self.db.add(key, self.contest.name, stage, map_name, job.snapshots, played)
                self.progress.played()
        return [self.db.match(key) for key in by_key]

    def _key(self, scheduled: ScheduledMatch) -> str:
        """A hash of all that decides a match, so that it is played again only if that changes."""
        bots = [(name, self.snapshots[name].hashed_values()) for name in scheduled.names]
        where = (self.contest.name, scheduled.stage, self._conditions[scheduled.map])
        return _digest((where, scheduled.seed, bots))

    def _job(self, scheduled: ScheduledMatch) -> Job:
        return make_job(
            self.contest.box.game.name,
            self.contest.settings,
            self.contest.maps[scheduled.map][1],
            scheduled.seed,
            {name: self.snapshots[name] for name in scheduled.names},
            keep="viewer",
            sandbox=self.sandbox,
            in_process=self.in_process,
        )


def _digest(value: object) -> str:
    return hashlib.blake2b(msgspec.json.encode(value, order="sorted"), digest_size=12).hexdigest()
