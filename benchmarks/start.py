"""How soon a command answers, what a match costs to start, and what a worker adds."""

import dataclasses
import json
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

from arena.core.config import SettingOverride
from arena.tournament.course.spec import quick_course
from arena.tournament.league.run_course import run_course
from arena.transports.workspace.sandbox_probe import why_unavailable
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference, Row, Unmeasured
from benchmarks.matches import USUAL_BOTS, trivial_bots
from benchmarks.measure import ARENA, run_command

_MATCHES = 30
_WARM_UP = 4  # matches, so that every worker has played before the clock starts
_SHARED_MATCHES = 60
_SHARED_ROUNDS = 200


def figures(bench: Bench) -> Iterator[Row]:
    yield from _commands(bench)

    bots = trivial_bots(bench.scratch, 4)
    matches = bench.sized(_MATCHES, least=2)
    league = partial(_tournament, bench, bots, matches, rounds=1, workers=1)
    trials = {
        **{f"`compare {game}`": partial(_compare, game, matches) for game in bench.games},
        "a tournament, own processes": league,
        "a tournament, own processes, four seats": partial(league, seats=4),
        "a tournament, in-process": partial(league, in_process=True),
    }
    if not (obstacle := why_unavailable()):
        trials["a tournament, sandbox"] = partial(league, sandbox=True)
    for where, seconds in zip(trials, bench.medians(*trials.values(), is_slow=True), strict=True):
        yield Figure(f"A one-round match in {where}", seconds, "ms")
    if obstacle:
        yield Unmeasured("A one-round match in a tournament, sandbox", obstacle)

    matches = bench.sized(_SHARED_MATCHES, least=2)
    league = partial(_tournament, bench, bots, matches, rounds=_SHARED_ROUNDS, in_process=True)
    one, two = bench.medians(partial(league, workers=1), partial(league, workers=2))
    what = f"In-process matches of {_SHARED_ROUNDS} rounds, two workers"
    yield Figure(what, 1 / two, "/s", Reference("one worker", 1 / one))


def _commands(bench: Bench) -> Iterator[Figure]:
    def seconds(*command: object) -> float:
        return run_command(command)[0]

    options = ["--rounds", 1, "--seed", 1, "--replay", bench.scratch / "match.arena"]
    bare, help_page, *matches = bench.medians(
        partial(seconds, sys.executable, "-c", "pass"),
        partial(seconds, *ARENA, "--help"),
        *(
            partial(seconds, *ARENA, "run", game, *options, "--bots", *USUAL_BOTS)
            for game in bench.games
        ),
    )
    python = Reference("an empty Python", bare)
    yield Figure("`arena --help`", help_page, "ms", python)
    for game, match in zip(bench.games, matches, strict=True):
        what = f"`arena run {game}`, one round, four bundled bots"
        yield Figure(what, match, "ms", python)


def _compare(game: str, matches: int) -> float:
    """Seconds for each further match. Without a margin, equal bots never get a verdict."""

    def seconds(most: int) -> float:
        limits = ["--matches", most, "--margin", 0, "--rounds", 1, "--workers", 1, "--seed", 1]
        took, printed = run_command(
            [*ARENA, "compare", game, "random", "random", *limits, "--no-replay", "--json"]
        )
        assert json.loads(printed)["matches"] == most
        return took

    further = matches + matches % 2  # they are played in pairs
    return (seconds(2 + further) - seconds(2)) / further


class _Stamps(list[float]):
    """Stands in for the progress bar, and notes when each result has been stored."""

    def begin(self, contest: str, matches: int) -> None:
        pass

    def found(self, matches: int) -> None:
        pass

    def played(self) -> None:
        self.append(perf_counter())


def _tournament(
    bench: Bench,
    bots: list[Path],
    matches: int,
    *,
    rounds: int,
    workers: int,
    seats: int = 2,
    in_process: bool = False,
    sandbox: bool = False,
) -> float:
    """Seconds from one stored result to the next, with all the work around the match."""
    names, choices = list(map(str, bots)), [SettingOverride("rounds", rounds)]
    course = quick_course(
        "robotrace", names, print, overrides=choices, matches=_WARM_UP + matches, seats=seats
    )
    course = dataclasses.replace(course, sandbox="required" if sandbox else "off")
    out, stamps = Path(tempfile.mkdtemp(dir=bench.scratch)), _Stamps()
    [report] = run_course(
        course, out, print, stamps, workers=workers, in_process=in_process
    ).results
    assert not any(seat.faults for match in report.matches for seat in match.seats)
    return (stamps[-1] - stamps[_WARM_UP - 1]) / (len(stamps) - _WARM_UP)
