"""Each bundled bot against the one below it, or any two bots."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import arena
from benchmarks.bench import GAMES, Bench
from benchmarks.figure import Figure

_BUNDLED = ("random", "greedy", "smart", "champion")  # from the weakest
_SEEDS = 100


def figures(bench: Bench) -> Iterator[Figure]:
    seeds = bench.sized(_SEEDS)
    for game in bench.games:
        for lower, upper in pairwise(bench.duel[::-1] or _BUNDLED):
            tally = _duel(bench, game, upper, lower, seeds)
            what = (
                f"{GAMES[game]}, `{upper}` against `{lower}`: "
                f"{tally['won']} won, {tally['tied']} tied, {tally['lost']} lost"
            )
            if tally["upper faults"] or tally["lower faults"]:
                what += f"; faults {tally['upper faults']} and {tally['lower faults']}"
            yield Figure(what, 100 * tally["won"] / (2 * seeds), "%")


def _duel(bench: Bench, game: str, upper: str, lower: str, seeds: int) -> Counter[str]:
    """Each seed from both seats: `upper`'s wins, ties and losses, and both bots' faults."""
    is_ours = {upper, lower} <= set(_BUNDLED)  # no others are trusted with this process
    tally: Counter[str] = Counter()
    for seed in range(seeds):
        for order in (1, -1):
            bots = [upper, lower][::order]
            result = arena.run(game, bots, seed=seed, config=bench.config, in_process=is_ours)
            high, low = result.players[::order]
            tally[
                "won" if high.rank < low.rank else "lost" if high.rank > low.rank else "tied"
            ] += 1
            tally["upper faults"] += sum(high.faults.values())
            tally["lower faults"] += sum(low.faults.values())
    return tally
