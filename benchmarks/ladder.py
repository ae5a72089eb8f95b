"""Plays each bundled bot against the one below it, and exits with 1 if one wins too seldom."""

import argparse
import sys
from collections import Counter
from itertools import pairwise
from typing import Any

import arena

RUNGS = ("random", "greedy", "smart", "champion")
TARGET = 75  # percent of the matches; a tie is no win


def duel(game: str, upper: str, lower: str, seeds: range, **options: Any) -> Counter[str]:
    """Each seed from both seats: `upper`'s wins, ties and losses, and both bots' faults."""
    tally: Counter[str] = Counter()
    for seed in seeds:
        for order in (1, -1):
            result = arena.run(game, [upper, lower][::order], seed=seed, **options)
            high, low = result.players[::order]
            tally[
                "won" if high.rank < low.rank else "lost" if high.rank > low.rank else "tied"
            ] += 1
            tally["upper faults"] += sum(high.faults.values())
            tally["lower faults"] += sum(low.faults.values())
    return tally


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.ladder", description=__doc__)
    parser.add_argument("game")
    parser.add_argument("bots", nargs="*", metavar="UPPER LOWER", help="any two bots instead")
    parser.add_argument("--matches", type=int, default=200, help="rounded up to whole pairs")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--target", type=float, default=TARGET, help="percent of the matches")
    parser.add_argument("--rounds", type=int)
    parser.add_argument("--map")
    parser.add_argument("--config")
    parser.add_argument("--timeout", type=float)
    given = parser.parse_args()
    if len(given.bots) not in (0, 2) or given.matches < 1:
        parser.error("give two bots or none, and at least one match")

    seeds = range(given.seed, given.seed + (given.matches + 1) // 2)
    matches = 2 * len(seeds)
    options = {name: getattr(given, name) for name in ("rounds", "map", "config", "timeout")}
    missed = False
    for lower, upper in pairwise(given.bots[::-1] or RUNGS):
        # Only our own bots are trusted with this process.
        is_ours = {upper, lower} <= set(RUNGS)
        try:
            tally = duel(given.game, upper, lower, seeds, in_process=is_ours, **options)
        except arena.InputError as error:
            parser.error(str(error))
        share = 100 * tally["won"] / matches
        verdict = "MISSED" if share < given.target else "met"
        missed |= verdict != "met"
        print(
            f"{upper} against {lower}: won {tally['won']}, tied {tally['tied']}, "
            f"lost {tally['lost']} of {matches}; "
            f"faults {tally['upper faults']} and {tally['lower faults']}; "
            f"{share:.1f}% {verdict}: at least {given.target:g}",
            flush=True,
        )
    return missed


if __name__ == "__main__":
    sys.exit(main())
