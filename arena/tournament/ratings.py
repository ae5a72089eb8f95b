"""Bradley-Terry ratings and their intervals. docs/ratings-method.md explains the method."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, permutations

import choix
import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from arena.core.game import ranks
from arena.tournament.records import MatchRecord, Rating, WinLossRecord, representatives

MEAN = 1500
SCALE = 400 / math.log(10)  # as in Elo ratings, 400 points more mean odds of ten to one
CONFIDENCE = 0.95

_RESAMPLES = 200
_PRIOR_SEEDS = 4  # how many seeds it takes for the bootstrap to weigh as much as the model

Array = NDArray[np.float64]


def head_to_head(matches: Iterable[MatchRecord]) -> dict[tuple[str, str], WinLossRecord]:
    """The record of each (bot, opponent) that have met, in both directions."""
    records = defaultdict[tuple[str, str], WinLossRecord](WinLossRecord)
    for match in matches:
        for one, other in permutations(match.seats, 2):
            pair = one.name, other.name
            records[pair] = records[pair].after(one, [other])
    return dict(records)


def rate(names: Sequence[str], matches: Sequence[MatchRecord]) -> list[Rating]:
    """Best first. The order of names and of matches makes no difference.

    Identical teams are rated as one bot, and take one rank together.
    """
    if not names:
        return []
    stands_for = representatives(matches)
    rated_as_one = defaultdict(list)
    for name in sorted(names):
        rated_as_one[stands_for.get(name, name)].append(name)
    bots = list(rated_as_one.values())
    duels = _Duels({name: number for number, bot in enumerate(bots) for name in bot}, matches)
    strengths = duels.fit(duels.weight)
    margins = _Margins(duels, strengths)
    ratings = [round(MEAN + SCALE * float(value), 1) for value in _centred(strengths)]
    order = sorted(range(len(bots)), key=lambda one: -ratings[one])
    places = ranks([round(10 * rating) for rating in ratings])
    played = Counter(seat.name for match in matches for seat in match.seats)

    standings = []
    for one, below in zip(order, [*order[1:], None], strict=True):
        rating, margin = ratings[one], SCALE * margins.of_rating(one)
        is_close = below is not None and (
            rating - ratings[below] <= SCALE * margins.of_gap(one, below)
        )
        low, high = round(rating - margin, 1), round(rating + margin, 1)
        for name in bots[one]:
            close_to_next = is_close or name != bots[one][-1]
            standings.append(
                Rating(name, places[one], rating, low, high, played[name], close_to_next)
            )
    return standings


def rate_roughly(names: Sequence[str], matches: Sequence[MatchRecord]) -> list[Rating]:
    """In the order of `names`. The intervals are the model's alone, and so too narrow.

    It needs one fit where `rate` needs hundreds, so it can rate thousands of bots.
    """
    if not names:
        return []
    duels = _Duels({name: number for number, name in enumerate(names)}, matches)
    strengths = duels.fit(duels.weight)
    covariance = _model_covariance(duels.wins(duels.weight), strengths)
    variances = np.diag(covariance) - 2 * covariance.mean(axis=1) + covariance.mean()
    margins = SCALE * ndtri((1 + CONFIDENCE) / 2) * np.sqrt(np.maximum(variances, 0))
    ratings = [round(MEAN + SCALE * float(value), 1) for value in _centred(strengths)]
    places = ranks([round(10 * rating) for rating in ratings])
    played = Counter(seat.name for match in matches for seat in match.seats)
    return [
        Rating(name, place, one, round(one - gap, 1), round(one + gap, 1), played[name], False)
        for name, place, one, gap in zip(names, places, ratings, margins.tolist(), strict=True)
    ]


class _Duels:
    """A duel is two bots in one match. This holds all duels as arrays in a fixed order."""

    def __init__(self, numbers: Mapping[str, int], matches: Sequence[MatchRecord]) -> None:
        """Identical teams have the same number, and their duels with each other are left out."""
        seeds = {seed: number for number, seed in enumerate(sorted({m.seed for m in matches}))}
        groups: defaultdict[object, list[list[tuple[int, int]]]] = defaultdict(list)
        rows = []
        for match in matches:
            seats = sorted((numbers[s.name], s.rank) for s in match.seats if s.name in numbers)
            rotation = groups[match.seed, match.map, *(number for number, _ in seats)]
            rotation.append(seats)
            rows.append((seeds[match.seed], seats, rotation))
        duels = sorted(
            (seed, one, other, (rank <= rival) + (rank < rival), len(seats), len(rotation))
            for seed, seats, rotation in rows
            for (one, rank), (other, rival) in combinations(seats, 2)
            if one != other
        )
        columns = np.array(duels, dtype=np.intp).reshape(-1, 6).T.copy()
        self.seed, self.one, self.other, half_points, group_size, self.rotation_size = columns
        self.score = half_points / 2
        # The duels of a match are not independent. With this weight they count as one ranking.
        self.weight = 3 / (group_size + 1)
        self.bot_count, self.seeds = len(set(numbers.values())), len(seeds)

    def wins(self, weight: Array) -> Array:
        """How often each row beat each column. The last is an imaginary bot that tied with all.

        That keeps a perfect record finite, and connects bots that never met.
        """
        size = self.bot_count + 1
        won = weight * self.score
        wins = np.zeros((size, size))
        wins += np.bincount(self.one * size + self.other, won, size**2).reshape(size, size)
        wins += np.bincount(self.other * size + self.one, weight - won, size**2).reshape(size, size)
        wins[-1, :-1] = wins[:-1, -1] = 0.5
        return wins

    def fit(self, weight: Array, near: Array | None = None) -> Array:
        """Log-strengths. A resample starts `near` the full fit, and needs fewer digits."""
        tolerance = 1e-9 if near is None else 1e-3
        return choix.ilsr_pairwise_dense(
            self.wins(weight), initial_params=near, max_iter=10_000, tol=tolerance
        )

    def seeds_by_bot(self) -> Array:
        """Kish's effective number of seeds: one with few of a bot's matches counts for less."""
        cells = np.concatenate([self.one, self.other]) * self.seeds + np.tile(self.seed, 2)
        filled, counts = np.unique(cells, return_counts=True)
        owners = filled // max(1, self.seeds)
        total, squares = (np.bincount(owners, counts**power, self.bot_count) for power in (1, 2))
        return np.maximum(1.0, total**2 / np.maximum(1.0, squares))


class _Margins:
    """Half the width of an interval, in log-strength."""

    def __init__(self, duels: _Duels, strengths: Array) -> None:
        self._seeds = duels.seeds_by_bot()
        self._resampled = _bootstrap(duels, strengths)
        self._by_match = _model_covariance(duels.wins(duels.weight), strengths)
        self._by_group = _model_covariance(
            duels.wins(duels.weight / duels.rotation_size), strengths
        )

    def of_rating(self, one: int) -> float:
        contrast = np.full(len(self._seeds), -1 / len(self._seeds))
        contrast[one] += 1
        return self._of(contrast, self._seeds[one])

    def of_gap(self, one: int, other: int) -> float:
        contrast = np.zeros(len(self._seeds))
        contrast[[one, other]] = 1, -1
        return self._of(contrast, min(self._seeds[[one, other]]))

    def _of(self, contrast: Array, seeds: float) -> float:
        # Few seeds understate the variance, so the model's variance is mixed in. To be careful,
        # the model counts a whole seat rotation as one match. The result is never less than
        # the variance that the seeds do show.
        observed = (seeds + 1) * float(np.var(self._resampled @ contrast, ddof=1))
        assumed = _PRIOR_SEEDS * float(contrast @ self._by_group @ contrast)
        freedom = _PRIOR_SEEDS + seeds - 1
        variance = max((observed + assumed) / freedom, observed / max(1, seeds - 1))
        tail = (1 + CONFIDENCE) / 2
        margin = stdtrit(freedom, tail) * math.sqrt(variance)
        # A perfect record is the same in every resample, yet far from certain.
        floor = ndtri(tail) * math.sqrt(contrast @ self._by_match @ contrast)
        return float(max(margin, floor))


def _bootstrap(duels: _Duels, strengths: Array) -> Array:
    """One fit in each row. Seeds get random weights, so that every bot is in every resample."""
    random = np.random.default_rng(0)
    fits = []
    for _ in range(_RESAMPLES):
        weights = random.dirichlet(np.ones(duels.seeds)) * duels.seeds
        fits.append(_centred(duels.fit(duels.weight * weights[duels.seed], strengths)))
    return np.array(fits)


def _model_covariance(wins: Array, strengths: Array) -> Array:
    """The inverse of the Fisher information, with the imaginary bot's strength fixed."""
    variance = 0.25 / np.cosh(np.subtract.outer(strengths, strengths) / 2) ** 2
    links = (wins + wins.T) * variance
    information = np.diag(links.sum(axis=1)) - links
    return np.asarray(np.linalg.inv(information[:-1, :-1]), dtype=np.float64)


def _centred(strengths: Array) -> Array:
    return np.asarray(strengths[:-1] - strengths[:-1].mean())
