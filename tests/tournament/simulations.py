"""Tournaments and comparisons of bots whose strength is known.

The tests run a few. `python -m tests.tournament.simulations` runs enough for docs/performance.md.
"""

import itertools
import random
import statistics
from collections import Counter

import numpy as np
from scipy.special import expit, ndtr

from arena.core.game import ranks
from arena.tournament.compare.sprt import Sprt
from arena.tournament.ratings import MEAN, SCALE, rate
from arena.tournament.records import MatchRecord, SeatRecord


def match(seed=0, stage="league", **rank_by_name):
    seats = tuple(SeatRecord(name, rank, 0, {}, 0, 0.0, 0.0) for name, rank in rank_by_name.items())
    return MatchRecord("", stage, seed, "", seats)


def league(rng, strengths, seeds, seats=2, seed_luck=0.0, ties=0.0):
    """A round robin whose expected results are exactly Bradley-Terry's.

    `seed_luck` is the part of a bot's luck that is the same in all its matches on one seed.
    """
    tables = np.array(list(itertools.combinations(range(len(strengths)), seats)))
    tables = np.concatenate([np.roll(tables, turn, axis=1) for turn in range(seats)])
    matches = []
    for seed in range(seeds):
        lasting, fresh = rng.normal(size=len(strengths))[tables], rng.normal(size=tables.shape)
        luck = -np.log(-np.log(ndtr(seed_luck**0.5 * lasting + (1 - seed_luck) ** 0.5 * fresh)))
        for table, form in zip(tables, strengths[tables] + luck, strict=True):
            places = ranks(form.tolist())
            if ties:  # as many wins as losses become ties
                chance = expit(strengths[table[0]] - strengths[table[1]])
                roll = expit(strengths[table[0]] - strengths[table[1]] - form[0] + form[1])
                if abs(roll - chance) < ties * min(chance, 1 - chance):
                    places = [1, 1]
            matches.append(match(seed, **{f"b{n}": p for n, p in zip(table, places, strict=True)}))
    return matches


def coverage(runs, entrants, **design):
    """The share of intervals that hold the true rating."""
    rng = np.random.default_rng(1)
    hits = []
    for _ in range(runs):
        strengths = rng.normal(size=entrants)
        truth = {f"b{n}": MEAN + SCALE * s for n, s in enumerate(strengths - strengths.mean())}
        table = rate(list(truth), league(rng, strengths, **design))
        hits += [row.low <= truth[row.name] <= row.high for row in table]
    return sum(hits) / len(hits)


def comparisons(runs, win_rate, ties=0.0, repeats=False, margin=0.1, pairs=500):
    """Each verdict's share, the share of intervals that hold `win_rate`, and the median matches.

    With `repeats`, the seed alone decides both matches of a pair.
    """
    rng = random.Random(1)
    odds = (1 - win_rate - ties / 2, ties, win_rate - ties / 2)
    verdicts, hits, lengths = Counter(), 0, []
    for _ in range(runs):
        test, played = Sprt(margin), 0
        while played < pairs and test.verdict() == "undecided":
            test.add(statistics.fmean(rng.choices((0, 0.5, 1), odds, k=1 if repeats else 2)))
            played += 1
        low, high = test.interval()
        verdicts[test.verdict()] += 1
        hits += low <= win_rate <= high
        lengths.append(2 * played)
    shares = Counter({verdict: count / runs for verdict, count in verdicts.items()})
    return shares, hits / runs, statistics.median(lengths)


def print_coverage():
    for seeds, design in itertools.product(
        (1, 3, 20), ({}, {"seed_luck": 0.5}, {"ties": 0.5}, {"seats": 4, "seed_luck": 0.5})
    ):
        print(f"{seeds} seeds {design}: {coverage(50, 8, seeds=seeds, **design):.1%}", flush=True)


def print_verdicts():
    for win_rate, design in (
        *((share, {}) for share in (0.5, 0.55, 0.6, 0.7, 0.9)),
        (0.5, {"repeats": True}),
        (0.5, {"ties": 0.6}),
        (0.5, {"ties": 1.0}),
    ):
        print(win_rate, design, *comparisons(1000, win_rate, **design), flush=True)


if __name__ == "__main__":
    print_coverage()
    print_verdicts()
