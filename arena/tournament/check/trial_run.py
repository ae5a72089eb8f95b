"""Takes one bot through what a tournament would do to it, and keeps what there is to learn."""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from arena.core.registry import find_file
from arena.core.replay.file_format import SUFFIX, read_replay
from arena.core.results import PlayerResult, distinct
from arena.core.runner import Step
from arena.tournament.course.spec import Contest
from arena.tournament.execution.pool import Pool
from arena.tournament.league.admission import collect_entries
from arena.tournament.league.match_cache import Progress
from arena.tournament.pairing.schedule import Dealer, Fixture, Table
from arena.tournament.ratings import Record
from arena.tournament.records import Entry, Job, Played, Snapshot
from arena.tournament.submissions.team_names import split_pick
from arena.transports.sandbox.limits import SandboxLimits

_SLOWEST = 3
_MAPS_EACH = 2


class Bout(NamedTuple):
    """One match, from the side of the bot that is checked."""

    fixture: Fixture
    map: str
    seat: int  # from 1
    own: PlayerResult
    others: list[PlayerResult]
    slowest_round: int
    replay: Path


class Checkup:
    """All that is known so far. `folder` holds the snapshots and the replays."""

    def __init__(self, contest: Contest, sandbox: SandboxLimits | None, folder: Path) -> None:
        self.contest = contest
        self.sandbox = sandbox
        self._folder = folder
        self.entry: Entry | None = None
        self.opponents: dict[str, Snapshot] = {}
        self.planned = 0
        self.bouts: list[Bout] = []  # in the order of the schedule

    def admit(self, bot: str, pool: Pool) -> None:
        """Unpacks, builds and tries it as an entry. Only a missing bot is an `InputError`."""
        contest, (file, pick) = self.contest, split_pick(bot)
        path = find_file(str(file), contest.box.bots, "bot")
        if path == contest.box.bots.get(bot):
            field = dataclasses.replace(contest, references=[*contest.references, bot])
        else:
            handed_in = Path(f"{path}:{pick}") if pick else path
            field = dataclasses.replace(contest, submissions=[handed_in])
        *references, own = collect_entries(field, self._folder, self.sandbox, pool, lambda _: None)
        self.opponents = {one.name: one.snapshot for one in references if one.snapshot}
        if own.snapshot and not self.opponents:
            self.opponents = {f"{own.name}-2": own.snapshot}
        self.entry = own

    def play(self, pool: Pool, seed: int, matches: int | None, progress: Progress) -> None:
        if not (self.entry and self.entry.snapshot):
            return
        name = self.entry.name
        tables = dict(self._tables(name, self.entry.snapshot))
        fixtures = list(self._fixtures(list(tables), seed, matches))
        jobs = [self._job(one, tables[tuple(sorted(one.names))]) for one in fixtures]
        numbers = {id(job): number for number, job in enumerate(jobs)}
        self.planned = len(jobs)
        progress.begin(self.contest.name, self.planned)

        # Taken in the order of the schedule, so that the report does not depend on the workers.
        ended: dict[int, Played] = {}
        with closing(pool.play(jobs)) as results:
            for job, played in results:
                ended[numbers[id(job)]] = played
                progress.played()
                while (number := len(self.bouts)) in ended:
                    self.bouts.append(self._bout(name, fixtures[number], ended.pop(number)))
                    # The verdict is settled, and each further match could wait out more limits.
                    if self.bouts[-1].own.faults["timeout"]:
                        return

    def record(self, opponent: str) -> Record:
        ranks = [
            (bout.own.rank, other.rank)
            for bout in self.bouts
            for other in bout.others
            if other.name == opponent
        ]
        wins, ties = sum(a < b for a, b in ranks), sum(a == b for a, b in ranks)
        return Record(wins, ties, len(ranks) - wins - ties)

    def slowest(self) -> list[Bout]:
        """The matches with the slowest moves."""
        timed = [bout for bout in self.bouts if bout.own.decisions]
        return sorted(timed, key=lambda bout: -bout.own.slowest_seconds)[:_SLOWEST]

    def _tables(self, name: str, own: Snapshot) -> Iterator[tuple[Table, dict[str, Snapshot]]]:
        """One for each opponent. The next ones fill further seats, more than once if need be."""
        names = list(self.opponents)
        for first in range(len(names)):
            others = list(
                itertools.islice(itertools.cycle(names), first, first + self.contest.seats - 1)
            )
            snapshots = [own, *(self.opponents[other] for other in others)]
            seated = dict(zip(distinct([name, *others]), snapshots, strict=True))
            yield tuple(sorted(seated)), seated

    def _fixtures(self, tables: list[Table], seed: int, matches: int | None) -> Iterator[Fixture]:
        """Every table plays every map if shares matter. A quick check deals the maps out."""
        maps = len(self.contest.maps)
        dealer = Dealer(seed, "check", maps, frozenset(self.opponents))
        if matches or any(rule.kind == "beats" for rule in self.contest.grading):
            laps = dealer.laps(matches or 1, len(tables) * self.contest.seats)
            yield from dealer.fixtures(tables, range(laps))
            return
        each = min(maps, max(_MAPS_EACH, math.ceil(maps / len(tables))))
        for number, table in enumerate(tables):
            yield from dealer.fixtures([table], range(number * each, (number + 1) * each))

    def _job(self, fixture: Fixture, seated: dict[str, Snapshot]) -> Job:
        return Job(
            game=self.contest.box.game.name,
            settings=dataclasses.asdict(self.contest.settings),
            map_text=self.contest.maps[fixture.map][1],
            seed=fixture.seed,
            names=fixture.names,
            snapshots=tuple(seated[name] for name in fixture.names),
            sandbox=dataclasses.asdict(self.sandbox) if self.sandbox else None,
            keep="replay",
        )

    def _bout(self, name: str, fixture: Fixture, played: Played) -> Bout:
        assert played.replay is not None
        replay = self._folder / f"{len(self.bouts)}{SUFFIX}"
        replay.write_bytes(played.replay)
        seat = fixture.names.index(name)
        others = list(played.result.players)
        own = others.pop(seat)
        map_name = self.contest.maps[fixture.map][0]
        return Bout(fixture, map_name, seat + 1, own, others, _slowest_round(replay, seat), replay)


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
