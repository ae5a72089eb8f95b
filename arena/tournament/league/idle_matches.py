"""Plays a bot that does nothing, to find out which grading rules it would meet."""

import dataclasses
from collections import defaultdict
from pathlib import Path

from msgspec.structs import replace

from arena.core.errors import Warn
from arena.tournament.league.match_cache import MatchCache
from arena.tournament.pairing.schedule import LEAGUE, Group, ScheduledMatch, Scheduler
from arena.tournament.records import MatchRecord, tournament_ranks
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.review.idle import IdleResult
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.submissions.snapshots import own_source

_DEFAULT_BOT = Path(__file__).with_name("default_idle_bot.py")


def play_idle_bot(
    cache: MatchCache, result: ContestResult, seed: int, warn: Warn
) -> IdleResult | None:
    """Its matches are stored in a folder of their own, so that they never count."""
    contest, name = cache.contest, "idle"
    while any(entry.name == name for entry in result.entries):
        name += "-bot"
    references = frozenset(entry.name for entry in result.entries if entry.is_reference)
    scheduler = Scheduler(seed, contest.name, len(contest.maps), references)
    if not (schedule := _schedule(result, name, scheduler)):
        return None
    source = own_source(str(contest.box.idle_bot or _DEFAULT_BOT), contest.box)
    snapshot = source.freeze(cache.output.snapshots, cache.sandbox, contest.settings.start_timeout)
    output = OutputDir(cache.output.private / "idle")
    notice = _Notice(contest.name, len(schedule), warn)
    with output.open() as db:
        own_cache = dataclasses.replace(
            cache, snapshots={**cache.snapshots, name: snapshot}, db=db, progress=notice
        )
        own_cache.output = output  # only now, since the snapshots are in the course's folder
        matches = own_cache.play(schedule)
        output.show_only(set())
    return IdleResult(name, [_without_forfeit(match, name) for match in matches])


def _schedule(result: ContestResult, idle: str, scheduler: Scheduler) -> list[ScheduledMatch]:
    """The league matches of one team, with the idle bot in its place, if a rule needs them."""
    rules = [rule for rule in result.contest.grading if rule.points]
    rivals = {rule.reference for rule in rules if rule.kind == "beats"}
    needs_rank = any(rule.kind == "rank" for rule in rules)
    teams = sorted(e.name for e in result.entries if e.snapshot and not e.is_reference)
    seeds = defaultdict[Group, set[int]](set)
    for match in result.matches if teams else []:
        names = {seat.name for seat in match.seats}
        if match.stage == LEAGUE and teams[0] in names and (needs_rank or names & rivals):
            seeds[tuple(sorted(names - {teams[0]} | {idle}))].add(match.seed)
    return [
        match
        for group, played in seeds.items()
        for match in scheduler.schedule([group], range(len(played)))
    ]


def _without_forfeit(match: MatchRecord, idle: str) -> MatchRecord:
    """A game may count the answer None as a fault, which a team's idle bot would avoid."""
    forfeits = [seat.forfeit and seat.name != idle for seat in match.seats]
    ranks = tournament_ranks([seat.game_rank for seat in match.seats], forfeits)
    seats = zip(match.seats, ranks, forfeits, strict=True)
    return replace(match, seats=tuple(replace(s, rank=r, forfeit=f) for s, r, f in seats))


@dataclasses.dataclass
class _Notice:
    """Explains the wait. The tournament does not report these matches as played."""

    contest: str
    planned: int
    warn: Warn

    def begin(self, contest: str, matches: int) -> None: ...

    def found(self, matches: int) -> None:
        if missing := self.planned - matches:
            what = "to test the grading rules, a bot that does nothing plays"
            self.warn(f"{self.contest}: {what} {missing:,} more matches.")

    def played(self) -> None: ...
