"""What the arena costs for each decision, with the rules, the `Status` and the replay."""

from collections.abc import Iterator
from functools import partial

from benchmarks import peers
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference, Row, Unmeasured
from benchmarks.matches import plan, time_match, trivial_bots
from benchmarks.measure import bare_round_trip, run_command

_SEATS = 4
_ROUNDS = 5000
_PEER_ROUNDS = 300
_IS_INSTALLED = "import importlib.util, sys; print(bool(importlib.util.find_spec(sys.argv[1])))"
_REMEDY = "`pip install -e '.[bench]'`, or give `--peers PYTHON`"


def figures(bench: Bench) -> Iterator[Row]:
    rounds = bench.sized(_ROUNDS)
    planned = plan("robotrace", trivial_bots(bench.scratch, _SEATS), {"rounds": rounds})

    def decision(*, in_process: bool) -> float:
        timing = time_match(planned, bench.scratch / "match.arena", in_process=in_process)
        assert timing.decisions == rounds * _SEATS
        return timing.rounds / timing.decisions

    trials = {
        "one": partial(bare_round_trip, 1, rounds),
        "several": partial(bare_round_trip, _SEATS, rounds),
        "apart": partial(decision, in_process=False),
        "inside": partial(decision, in_process=True),
    }
    for module in ("kaggle_environments", "pelita"):
        if run_command([bench.peers, "-c", _IS_INSTALLED, module])[1].strip() == "True":
            trials[module] = partial(_peer, bench, module)
    seconds = dict(zip(trials, bench.medians(*trials.values()), strict=True))

    yield Figure("Bare round trip, one echo process", seconds["one"], "µs")
    yield Figure("Bare round trip, four echo processes at once", seconds["several"], "µs")
    bare = Reference("the faster round trip", min(seconds["one"], seconds["several"]))
    yield Figure("Own processes", seconds["apart"], "µs", bare)
    if "pelita" in seconds:
        peer = Reference("pelita", seconds["pelita"])
        yield Figure("Own processes, against a peer", seconds["apart"], "µs", peer)
    else:
        yield Unmeasured("Own processes, against pelita", _REMEDY)
    if "kaggle_environments" in seconds:
        peer = Reference("kaggle-environments", seconds["kaggle_environments"])
        yield Figure("In-process", seconds["inside"], "µs", peer, as_speedup=True)
    else:
        yield Figure("In-process", seconds["inside"], "µs")
        yield Unmeasured("In-process, against kaggle-environments", _REMEDY)


def _peer(bench: Bench, module: str) -> float:
    # With -P, our modules beside the script cannot hide those of a peer.
    command = [bench.peers, "-P", peers.__file__, module, bench.sized(_PEER_ROUNDS)]
    return float(run_command(command)[1].split()[-1])
