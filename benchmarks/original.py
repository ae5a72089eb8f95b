"""APBC's match, in the arena and in the user's own copy of APBC's simulator."""

import json
from collections.abc import Iterator
from itertools import count

from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference, Row, Unmeasured
from benchmarks.measure import ARENA, run_command

_ROUNDS = 2000


def figures(bench: Bench) -> Iterator[Row]:
    rounds, seeds = bench.sized(_ROUNDS), count(1)
    what = f"Robot Race, {rounds} rounds, stock bots, replay saved"

    def ours() -> float:
        """On another random map each time, as in APBC's simulator, which takes no seed."""
        replay = bench.scratch / "match.arena"
        options = ["--rounds", rounds, "--seed", next(seeds), "--replay", replay, "--json"]
        seconds, printed = run_command(
            [*ARENA, "run", "robotrace", *options, "--bots", *bench.stock_bots]
        )
        result = json.loads(printed)
        assert result["rounds"] == rounds and replay.exists()
        for player in result["players"]:
            assert not any(player["faults"].values()), f"{player['name']} had faults"
        return seconds

    def theirs() -> float:
        assert bench.original
        return run_command(bench.original.replace("{rounds}", str(rounds)), keep_output=False)[0]

    if bench.original:
        seconds, original = bench.medians(ours, theirs, is_slow=True)
        yield Figure(what, seconds, "s", Reference("APBC's simulator", original), as_speedup=True)
        return
    if bench.stock_bots:
        yield Figure(what, bench.medians(ours)[0], "s")
    yield Unmeasured(
        "Against APBC's simulator", "give `--original 'COMMAND {rounds}' --stock-bots FILE...`"
    )
