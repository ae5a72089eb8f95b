"""Warns of grading rules that a bot would meet by doing nothing."""

from collections.abc import Iterator
from typing import NamedTuple

from arena.tournament.ratings import head_to_head, rate
from arena.tournament.records import MatchRecord
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.review.warning import GradeWarning, quoted


class IdleResult(NamedTuple):
    name: str  # of the idle bot in these matches
    matches: list[MatchRecord]


def idle_warnings(result: ContestResult, idle: IdleResult | None) -> Iterator[GradeWarning]:
    def warning(problem: str, remedy: str) -> GradeWarning:
        return GradeWarning("idle-bot", result.contest.name, problem, remedy)

    rules = [rule for rule in result.contest.grading if rule.points]
    if rules and all(rule.kind == "works" for rule in rules):
        yield warning(
            "A bot that does nothing would get all points, since every rule is 'works: yes'.",
            "Add a 'beats' rule if playing well should count.",
        )
    if idle is None:
        return
    if all("crash" in s.faults for m in idle.matches for s in m.seats if s.name == idle.name):
        yield warning(
            "The arena's bot that does nothing crashes in this game, so the rules are untested.",
            "Hand in such a bot yourself, and look at its points.",
        )
        return
    records = head_to_head(idle.matches)
    rank = _team_rank(result, idle) if any(rule.kind == "rank" for rule in rules) else 0
    for rule in rules:
        meets = f"A bot that does nothing would meet {quoted(rule)}."
        record = records.get((idle.name, rule.reference))
        if rule.kind == "beats" and record and record.reaches(rule.share):
            yield warning(
                f"{meets} It won {record.wins:,} and tied {record.ties:,} "
                f"of {record.matches:,} matches against {rule.reference}.",
                "Name a stronger reference bot, or ask for a higher share.",
            )
        elif rule.kind == "rank" and rank <= rule.rank:
            yield warning(
                f"{meets} As one more team, it would have rank {rank}.",
                "Give these points to fewer teams, or use a 'beats' rule.",
            )


def _team_rank(result: ContestResult, idle: IdleResult) -> int:
    names = [idle.name, *(rating.name for rating in result.ratings)]
    ranks = {one.name: one.rank for one in rate(names, result.matches + idle.matches)}
    teams = {result.rated_with(e.name)[0] for e in result.entries if e.snapshot and e.team}
    return 1 + sum(ranks[team] < ranks[idle.name] for team in teams)
