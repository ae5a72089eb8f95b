"""Admits one bot and plays its matches as a tournament would, and keeps the results."""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from arena.core.errors import InputError
from arena.core.registry import find_file
from arena.core.replay.file_format import SUFFIX, read_replay
from arena.core.results import PlayerResult, distinct
from arena.core.runner import Step
from arena.tournament.course.spec import Contest
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.pool import Pool
from arena.tournament.league.admission import Admission
from arena.tournament.league.match_cache import Progress
from arena.tournament.pairing.schedule import Group, ScheduledMatch, Scheduler
from arena.tournament.records import Entry, Job, PlayedMatch, Snapshot, Team, WinLossRecord
from arena.tournament.submissions.team_names import name_teams, split_pick
from arena.transports.sandbox.limits import SandboxLimits

_SLOWEST = 3
_MAPS_EACH = 2


class TrialMatch(NamedTuple):
    """One match, from the side of the bot that is checked."""

    scheduled: ScheduledMatch
    map: str
    seat: int  # from 1
    own: PlayerResult
    others: list[PlayerResult]
    slowest_round: int
    replay: Path


class TrialRun:
    """The results so far. `folder` holds the snapshots and the replays."""

    def __init__(self, contest: Contest, sandbox: SandboxLimits | None, folder: Path) -> None:
        self.contest = contest
        self.sandbox = sandbox
        self._folder = folder
        self.entry: Entry | None = None
        self.opponents: dict[str, Snapshot] = {}
        self.planned = 0
        self.matches: list[TrialMatch] = []  # in the order of the schedule

    def admit(self, bot: str, pool: Pool) -> None:
        """Unpacks, builds and tries it as an entry. Only a missing bot is an `InputError`."""
        contest, (file, pick) = self.contest, split_pick(bot)
        path = find_file(str(file), contest.box.bots, "bot")
        if path == contest.box.bots.get(bot):
            with_bot = dataclasses.replace(contest, references=[*contest.references, bot])
        else:
            teams = name_teams(contest.references, [Path(f"{path}:{pick}") if pick else path])
            with_bot = dataclasses.replace(contest, submissions=teams)
        admission = Admission(with_bot, self._folder, self.sandbox, pool)
        *references, own = admission.admit_all(lambda _: None)
        self.opponents = {one.name: one.snapshot for one in references if one.snapshot}
        if own.snapshot and not self.opponents:
            self.opponents = {f"{own.name}-2": own.snapshot}
        self.entry = own

    def admit_missing(self, bot: str) -> bool:
        """If the bot does not exist, makes it a broken entry and returns True."""
        try:
            find_file(str(split_pick(bot)[0]), self.contest.box.bots, "bot")
        except InputError:
            self.entry = Entry(bot, None, Team(bot), f"nothing was handed in at {bot}.")
        return self.entry is not None

    def play(
        self,
        pool: Pool,
        seed: int,
        matches: int | None,
        progress: Progress,
        *,
        is_graded: bool = False,
    ) -> None:
        """If the check `is_graded`, a few late answers do not stop it."""
        if not (self.entry and self.entry.snapshot):
            return
        name = self.entry.name
        groups = dict(self._groups(name, self.entry.snapshot))
        schedule = list(self._schedule(list(groups), seed, matches))
        jobs = [self._job(one, groups[tuple(sorted(one.names))]) for one in schedule]
        self.planned = len(jobs)
        progress.begin(self.contest.name, self.planned)

        # In the order of the schedule, so that the report does not depend on the workers.
        with closing(pool.play(jobs, in_order=True)) as results:
            for scheduled, (_, played) in zip(schedule, results, strict=True):
                self.matches.append(self._trial_match(name, scheduled, played))
                progress.played()
                # The bot has failed, and each further match could wait for more timeouts.
                own = self.matches[-1].own
                if own.faults["timeout"] and (own.forfeit or not is_graded):
                    return

    def record(self, opponent: str) -> WinLossRecord:
        record = WinLossRecord()
        for match in self.matches:
            others = (other for other in match.others if other.name == opponent)
            record = record.after(match.own, others)
        return record

    def forfeits(self) -> list[TrialMatch]:
        return [match for match in self.matches if match.own.forfeit]

    def slowest(self) -> list[TrialMatch]:
        """The matches with the slowest moves."""
        timed = [match for match in self.matches if match.own.decisions]
        return sorted(timed, key=lambda match: -match.own.slowest_seconds)[:_SLOWEST]

    def _groups(self, name: str, own: Snapshot) -> Iterator[tuple[Group, dict[str, Snapshot]]]:
        """One group for each opponent. The opponents after it fill any further seats."""
        names = list(self.opponents)
        for first in range(len(names)):
            others = list(
                itertools.islice(itertools.cycle(names), first, first + self.contest.seats - 1)
            )
            snapshots = [own, *(self.opponents[other] for other in others)]
            seated = dict(zip(distinct([name, *others]), snapshots, strict=True))
            yield tuple(sorted(seated)), seated

    def _schedule(
        self, groups: list[Group], seed: int, matches: int | None
    ) -> Iterator[ScheduledMatch]:
        """A quick check shares the maps among the groups. Otherwise each group plays them all."""
        maps = len(self.contest.maps)
        scheduler = Scheduler(seed, "check", maps, frozenset(self.opponents))
        if matches or any(rule.kind == "beats" for rule in self.contest.grading):
            rotations = scheduler.rotations(matches or 1, len(groups) * self.contest.seats)
            yield from scheduler.schedule(groups, range(rotations))
            return
        each = min(maps, max(_MAPS_EACH, math.ceil(maps / len(groups))))
        for number, group in enumerate(groups):
            yield from scheduler.schedule([group], range(number * each, (number + 1) * each))

    def _job(self, scheduled: ScheduledMatch, seated: dict[str, Snapshot]) -> Job:
        game, settings = self.contest.box.game.name, self.contest.settings
        map_text = self.contest.maps[scheduled.map][1]
        bots = {name: seated[name] for name in scheduled.names}
        return make_job(
            game, settings, map_text, scheduled.seed, bots, keep="replay", sandbox=self.sandbox
        )

    def _trial_match(self, name: str, scheduled: ScheduledMatch, played: PlayedMatch) -> TrialMatch:
        assert played.replay is not None
        replay = self._folder / f"{len(self.matches)}{SUFFIX}"
        replay.write_bytes(played.replay)
        seat = scheduled.names.index(name)
        others = list(played.result.players)
        own = others.pop(seat)
        map_name = self.contest.maps[scheduled.map][0]
        slowest = _slowest_round(replay, seat)
        return TrialMatch(scheduled, map_name, seat + 1, own, others, slowest, replay)


def _slowest_round(replay: Path, seat: int) -> int:
    _, records = read_replay(replay)
    moves = (
        (reply.wall, step.round)
        for step in records
        if isinstance(step, Step) and step.round
        for reply in step.replies
        if reply.seat == seat
    )
    return max(moves, default=(0, 0))[1]
