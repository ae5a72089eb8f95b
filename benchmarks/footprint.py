"""The memory and the replay of a usual Robot Race match."""

import subprocess
from collections.abc import Iterator
from time import sleep

import psutil

from benchmarks.bench import Bench
from benchmarks.figure import Figure
from benchmarks.matches import USUAL_BOTS
from benchmarks.measure import ARENA

_ROUNDS = 2000


def figures(bench: Bench) -> Iterator[Figure]:
    rounds, replay = bench.sized(_ROUNDS), bench.scratch / "match.arena"
    options = [
        "--rounds",
        str(rounds),
        "--seed",
        "1",
        "--replay",
        str(replay),
        "--bots",
        *USUAL_BOTS,
    ]
    child = subprocess.Popen([*ARENA, "run", "robotrace", *options], stdout=subprocess.DEVNULL)
    meter, peak = psutil.Process(child.pid), 0
    while child.poll() is None:
        peak = max(peak, meter.memory_info().rss)
        sleep(0.005)
    assert child.returncode == 0
    what = f"Robot Race, {rounds} rounds, four bundled bots"
    yield Figure(f"{what}: the arena's process", peak, "MB")
    yield Figure(f"{what}: the replay", replay.stat().st_size, "KB")
