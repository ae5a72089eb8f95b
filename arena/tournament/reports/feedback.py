"""A text file for each team, with its own build log and tracebacks and nobody else's."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from arena.core.files.atomic_write import atomic_write
from arena.core.results import FirstFault
from arena.core.text import printable
from arena.tournament.records import FORFEIT_RULE, Entry, MatchRecord
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.summary import slug
from arena.tournament.storage.results_db import ResultsDb

_FAULTS_SHOWN = 10


def write_feedback(folder: Path, results: Sequence[ContestResult], db: ResultsDb) -> None:
    sections = defaultdict(list)
    for result in results:
        faulty = defaultdict(list)
        for match in result.matches:
            for seat in match.seats:
                if seat.faults:
                    faulty[seat.name].append(match)
        for entry in result.entries:
            if not entry.is_reference:
                lines = _section(result, entry, faulty[entry.name], db)
                sections[f"{slug(entry.name)}.txt"].append("\n".join(lines))
    for name, texts in sections.items():
        with atomic_write(folder / name) as file:
            file.write(printable("\n\n\n".join(texts) + "\n").encode())
    for path in folder.glob("*.txt"):
        if path.name not in sections:
            path.unlink()


def _section(
    result: ContestResult, entry: Entry, faulty: list[MatchRecord], db: ResultsDb
) -> Iterator[str]:
    heading = f"{entry.name} in {result.contest.name}"
    yield from (heading, "=" * len(heading))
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
