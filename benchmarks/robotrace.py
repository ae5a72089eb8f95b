"""The arena's own cost in Robot Race: time per decision, memory, and the size of a replay."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter, sleep

import psutil

import arena
from benchmarks.measure import Figure, bare_round_trip

_SEATS = 4
_ROUNDS = 5000
_REPEATS = 5
_TRIVIAL_BOT = """
from game_utils import Direction

class Trivial:
    def reset(self, player_id, max_players, width, height): pass
    def round_begin(self, r): pass
    def set_mines(self, status): return []
    def move(self, status): return [Direction.up]

players = [Trivial()]
"""


def figures(scratch: Path) -> Iterator[Figure]:
    bot = scratch / "trivial.py"
    bot.write_text(_TRIVIAL_BOT)
    # Interleaved, so that a busy moment slows the baseline as much as the arena.
    runs = [
        (bare_round_trip(1), bare_round_trip(_SEATS), _per_decision(bot, in_process=False))
        for _ in range(_REPEATS)
    ]
    single, several, separate = (median(column) for column in zip(*runs, strict=True))
    yield Figure("bare pipe round trip, one echo process", 1e6 * single, "us")
    yield Figure("bare pipe round trip, four echo processes at once", 1e6 * several, "us")
    yield Figure("a decision, four trivial bots in their own processes", 1e6 * separate, "us")
    yield Figure("  against the faster round trip", separate / min(single, several), "x", at_most=8)
    yield Figure("a decision, in-process", 1e6 * _per_decision(bot, in_process=True), "us")

    replay = scratch / "match.arena"
    bots = ["random", "greedy", "smart", "smart"]
    peak = _peak_memory(
        ["--bots", *bots, "--rounds", "2000", "--seed", "1", "--replay", str(replay)]
    )
    yield Figure("2000 rounds, four sample bots: the arena's process", peak / 1e6, "MB", 150)
    yield Figure(
        "2000 rounds, four sample bots: the replay", replay.stat().st_size / 1e3, "KB", 500
    )


def _per_decision(bot: Path, *, in_process: bool) -> float:
    """Everything counts, rules and replay too, but for what a one-round match costs as well."""

    def seconds(rounds: int) -> float:
        started = perf_counter()
        replay = bot.with_suffix(".arena")
        result = arena.run(
            "robotrace", [bot] * _SEATS, rounds=rounds, seed=1, replay=replay, in_process=in_process
        )
        assert not any(player.first_faults for player in result.players)
        return perf_counter() - started

    start_up = min(seconds(1), seconds(1))
    return (seconds(_ROUNDS + 1) - start_up) / (_ROUNDS * _SEATS)


def _peak_memory(options: list[str]) -> int:
    command = [sys.executable, "-m", "arena", "run", "robotrace", *options]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    meter, peak = psutil.Process(child.pid), 0
    while child.poll() is None:
        peak = max(peak, meter.memory_info().rss)
        sleep(0.005)
    assert child.returncode == 0
    return peak
