"""Turns one contest's schedule into results: from the db if it has them, else by playing."""

import contextlib
import dataclasses
import hashlib
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata
from typing import Protocol

import msgspec

from arena.tournament.course.spec import Contest
from arena.tournament.execution.pool import Pool
from arena.tournament.pairing.schedule import ScheduledMatch
from arena.tournament.records import Job, MatchRecord, Snapshot
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb
from arena.transports.sandbox.limits import SandboxLimits


class Progress(Protocol):
    def begin(self, contest: str, matches: int) -> None:
        """A level tie in the final may add to the matches."""

    def found(self, matches: int) -> None:
        """These were in the db."""

    def played(self) -> None: ...


@dataclasses.dataclass
class MatchCache:
    contest: Contest
    snapshots: Mapping[str, Snapshot]  # by entrant
    sandbox: SandboxLimits | None
    in_process: bool
    folder: OutputDir
    db: ResultsDb
    pool: Pool
    progress: Progress

    def __post_init__(self) -> None:
        self._settings = dataclasses.asdict(self.contest.settings)
        self._limits = dataclasses.asdict(self.sandbox) if self.sandbox else None
        # A map counts by its text, so that the course's folder may move.
        rules = (self.contest.box.game.name, self._settings | {"map": None})
        conditions = (metadata.version("course-arena"), rules, self._limits, self.in_process)
        self._conditions = [_digest((conditions, map_)) for map_ in self.contest.maps]

    def play(self, schedule: Iterable[ScheduledMatch]) -> list[MatchRecord]:
        """In the order of the schedule, whatever order they end in."""
        by_key = {self._key(scheduled): scheduled for scheduled in schedule}
        missing = [key for key in by_key if key not in self.db]
        self.progress.found(len(by_key) - len(missing))
        under_way: dict[int, str] = {}

        def jobs() -> Iterator[Job]:
            for key in missing:
                job = self._job(by_key[key])
                under_way[id(job)] = key
                yield job

        with contextlib.closing(self.pool.play(jobs())) as results:
            for job, played in results:
                key = under_way.pop(id(job))
                stage, map_name = by_key[key].stage, self.contest.maps[by_key[key].map][0]
                self.folder.save(key, played)  # first, so that no stored result lacks its replay
                self.db.add(key, self.contest.name, stage, map_name, job.snapshots, played)
                self.progress.played()
        return [self.db.match(key) for key in by_key]

    def _key(self, scheduled: ScheduledMatch) -> str:
        """Of all that decides a match, so that it is played again exactly when that changes."""
        bots = [(name, self.snapshots[name]) for name in scheduled.names]
        where = (self.contest.name, scheduled.stage, self._conditions[scheduled.map])
        return _digest((where, scheduled.seed, bots))

    def _job(self, scheduled: ScheduledMatch) -> Job:
        return Job(
            game=self.contest.box.game.name,
            settings=self._settings,
            map_text=self.contest.maps[scheduled.map][1],
            seed=scheduled.seed,
            names=scheduled.names,
            snapshots=tuple(self.snapshots[name] for name in scheduled.names),
            sandbox=self._limits,
            in_process=self.in_process,
        )


def _digest(value: object) -> str:
    return hashlib.blake2b(msgspec.json.encode(value, order="sorted"), digest_size=12).hexdigest()
