"""A text file for each team, with its points, and its own tracebacks and nobody else's."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from arena.core.files.atomic_write import atomic_write
from arena.core.results import FirstFault
from arena.core.text import one_line, printable
from arena.tournament.records import FORFEIT_RULE, Entry, MatchRecord
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.grades import ContestGrader, grade
from arena.tournament.reports.summary import slug
from arena.tournament.storage.results_db import ResultsDb

_FAULTS_SHOWN = 10
_LINE_CHARS = 300


def feedback_name(team: str) -> str:
    return f"{slug(team)}.txt"


def write_feedback(folder: Path, results: Sequence[ContestResult], db: ResultsDb) -> None:
    sections = defaultdict(list)
    if len(results) > 1 and any(result.contest.grading for result in results):
        for row in grade(results):
            sections[feedback_name(row.team.name)].append(f"Points in all contests: {row.total:g}")
    for result in results:
        grader = ContestGrader(result)
        faulty = defaultdict(list)
        for match in result.matches:
            for seat in match.seats:
                if seat.faults:
                    faulty[seat.name].append(match)
        for entry in result.entries:
            if not entry.is_reference:
                lines = _section(result, grader, entry, faulty[entry.name], db)
                sections[feedback_name(entry.name)].append("\n".join(lines))
    for name, texts in sections.items():
        with atomic_write(folder / name) as file:
            file.write(printable("\n\n\n".join(texts) + "\n").encode())
    for path in folder.glob("*.txt"):
        if path.name not in sections:
            path.unlink()


def _section(
    result: ContestResult,
    grader: ContestGrader,
    entry: Entry,
    faulty: list[MatchRecord],
    db: ResultsDb,
) -> Iterator[str]:
    heading = f"{entry.name} in {result.contest.name}"
    yield from (heading, "=" * len(heading))
    if advice := _first_step(grader, entry, bool(faulty)):
        yield f"Look at this first: {advice}\n"
    yield from _points(result, grader, entry)
    if entry.origin.is_late:
        yield "It was handed in late."
    if entry.played:
        yield f"The bot that {'played' if entry.snapshot else 'was tried'}: {entry.played}"
    for other in entry.passed_over:
        yield f"Passed over: {one_line(other, _LINE_CHARS)}"
    if entry.problem:
        yield entry.problem if entry.snapshot else f"It could not play: {entry.problem}"
    if entry.detail:
        yield textwrap.indent(entry.detail, "    ")
    for one in result.ratings:
        if one.name == entry.name:
            rating = f"{one.rating:.0f} ({one.low:.0f} to {one.high:.0f})"
            yield f"Rank {one.rank} of {len(result.ratings)}, rating {rating}."
            yield f"It had faults in {len(faulty):,} of {one.matches:,} matches."
    played = result.reliability(entry.name)
    if played.forfeits:
        yield f"It forfeited {played.forfeits:,} of {played.matches:,} matches. {FORFEIT_RULE}"
    if played.mean_cpu_seconds is not None:
        yield f"Its processes used {played.mean_cpu_seconds:,.3f} s of CPU time per match."

    # The same mistake in many matches is shown once.
    counts = Counter[tuple[str, str]]()
    examples: dict[tuple[str, str], tuple[MatchRecord, FirstFault]] = {}
    for match in faulty:
        for fault in db.first_faults(match.key, entry.name):
            counts[fault.kind, fault.cause] += 1
            examples.setdefault((fault.kind, fault.cause), (match, fault))
    for mistake, count in counts.most_common(_FAULTS_SHOWN):
        match, fault = examples[mistake]
        names = ", ".join(seat.name for seat in match.seats)
        yield f"\n{fault.kind}, in {count:,} of them: {fault.cause}"
        yield f"For example in round {fault.round} of match {match.key} ({names})."
        if fault.detail:
            yield textwrap.indent(fault.detail, "    ")


def _first_step(grader: ContestGrader, entry: Entry, has_faults: bool) -> str:
    if not entry.snapshot:
        return "your bot could not play. The cause is below, and `arena check` shows it too."
    if has_faults:
        return "your bot had faults. They are listed below, the most frequent one first."
    missed = [one for one in grader.verdicts(entry.name) if not one.is_met and one.rule.points > 0]
    return f"for more points, your bot must {missed[0].demand}." if missed else ""


def _points(result: ContestResult, grader: ContestGrader, entry: Entry) -> Iterator[str]:
    adjustment = grader.adjustment(entry.name)
    if not result.contest.grading and not adjustment:
        return
    weight = "" if grader.weight == 1 else f", which count {grader.weight:g} times"
    yield f"Points: {grader.points(entry.name):g} of {grader.full_marks:g}{weight}"
    for rule, is_met, demand, figures in grader.verdicts(entry.name):
        earned = f"{rule.points if is_met else 0:g} of {rule.points:g}"
        yield f"    {earned}, {'met' if is_met else 'not met'}: {demand} ({figures})"
    if adjustment:
        yield f"    From the instructor, {adjustment}"
    yield ""
