"""The time and peak memory of a match with more rounds, area or players."""

import multiprocessing
import tracemalloc
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from time import process_time
from typing import NamedTuple, TypeVar

from arena.api.match import MatchPlan
from benchmarks.bench import GAMES, Bench
from benchmarks.figure import Figure, Reference
from benchmarks.matches import Timing, plan, time_match, yard

T = TypeVar("T")

_BOT = "random"  # reads no more than the fields around it


class Case(NamedTuple):
    game: str
    players: int
    rounds: int
    board: Mapping[str, object]  # settings
    area: int

    def plan(self) -> MatchPlan:
        return plan(self.game, self.players * [_BOT], {"rounds": self.rounds, **self.board})


def figures(bench: Bench) -> Iterator[Figure]:
    replay = bench.scratch / "match.arena"
    for game in bench.games:
        base, *grown = all_cases = cases(bench, game)
        runs = [
            [_in_new_process(timing, case, replay) for case in all_cases]
            for _ in range(bench.repeats)
        ]
        first, *times = [_median(column) for column in zip(*runs, strict=True)]
        least, *peaks = [_in_new_process(peak_memory, case, replay) for case in all_cases]
        for case, time, peak in zip(grown, times, peaks, strict=True):
            before, after = _change(base, case)
            what = f"{GAMES[game]}, {after}"
            whole, memory = Reference(before, first.whole), Reference(before, least)
            yield Figure(f"{what}: time", time.whole, "ms", whole)
            yield Figure(f"{what}: peak memory", peak, "KB", memory)
            if case.area != base.area:
                one = Reference(before, first.rounds / base.rounds)
                seconds = time.rounds / case.rounds
                yield Figure(f"{what}: a round", seconds, "µs", one)


def cases(bench: Bench, game: str) -> list[Case]:
    """A usual match. Then with ten times the rounds, the area, and the players as far as fit."""
    small: Mapping[str, object]
    large: Mapping[str, object]
    if game == "robotrace":
        players, rounds, areas = (4, 40), 500, (30 * 30, 95 * 95)
        small, large = ({"width": side, "height": side} for side in (30, 95))
    elif game == "skyport":
        players, rounds, areas = (2, 8), 500, (17 * 17, 54 * 54)
        small, large = ({"size": side} for side in (17, 54))
    else:
        players, rounds, areas = (2, 8), 100, (12 * 15, 36 * 50)
        small, large = ({"map": _yard(bench.scratch, *sides)} for sides in ((12, 15), (36, 50)))
    base = Case(game, players[0], bench.sized(rounds), small, areas[0])
    return [
        base,
        base._replace(rounds=10 * base.rounds),
        base._replace(board=large, area=areas[1]),
        base._replace(players=players[1]),
    ]


def timing(planned: MatchPlan, replay: Path) -> Timing:
    """In-process, so that the CPU time and the memory include the bots' side of the arena."""
    return time_match(planned, replay, in_process=True, clock=process_time)


def peak_memory(planned: MatchPlan, replay: Path) -> int:
    """Of what the match allocates: the size of the process is nearly all imports."""
    tracemalloc.start()
    try:
        timing(planned, replay)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _in_new_process(measure: Callable[[MatchPlan, Path], T], case: Case, replay: Path) -> T:
    """In a new process, where no cache holds the board."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_after_imports, measure, case, replay).result()


def _after_imports(measure: Callable[[MatchPlan, Path], T], case: Case, replay: Path) -> T:
    timing(plan(case.game, 2 * [_BOT], {"rounds": 3}, 0), replay)
    return measure(case.plan(), replay)


def _median(timings: tuple[Timing, ...]) -> Timing:
    whole, rounds, [decisions, *_] = zip(*timings, strict=True)
    return Timing(median(whole), median(rounds), decisions)


def _change(base: Case, case: Case) -> tuple[str, str]:
    for noun, before, after in (
        ("rounds", base.rounds, case.rounds),
        ("fields", base.area, case.area),
        ("players", base.players, case.players),
    ):
        if before != after:
            return f"{before:,} {noun}", f"{after:,} {noun}"
    raise ValueError("the cases are alike")


def _yard(folder: Path, width: int, height: int) -> str:
    path = folder / f"yard-{width}.txt"
    path.write_text(yard(width, height, seats=8), "utf-8")
    return str(path)
