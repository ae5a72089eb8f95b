"""Plays each seed from both seats until a statistical test can tell which bot is better."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

from msgspec.structs import replace

from arena.core.dice import Dice
from arena.core.results import FirstFault, PlayerResult
from arena.tournament.compare.sprt import Sprt
from arena.tournament.execution.pool import Pool
from arena.tournament.records import Job, PlayedMatch

NAMES = ("new", "old")

_LOSSES = 3
_SEEDS = 10**12  # the same range as in `arena run`


class Loss(NamedTuple):
    seed: int
    seat: int  # the new bot's, from 1
    score: int
    old_score: int
    faults: int
    from_both_seats: bool
    replay: bytes

    @property
    def priority(self) -> tuple[bool, bool, int]:
        """Faults are the easiest to fix. A seed that was lost twice was not lost by a bad seat."""
        return self.faults > 0, self.from_both_seats, self.old_score - self.score


@dataclasses.dataclass
class Faults:
    """The faults of one bot in all matches."""

    counts: Counter[str] = dataclasses.field(default_factory=Counter)
    first: FirstFault | None = None
    failed_starts: int = 0

    def add(self, player: PlayerResult) -> None:
        self.counts.update(player.faults)
        self.failed_starts += player.out_in_round == 0
        self.first = self.first or next(iter(player.first_faults), None)


class Comparison:
    """The results so far, as the new bot sees them."""

    def __init__(self, margin: float) -> None:
        self.test = Sprt(margin)
        self.wins = self.ties = self.losses = 0
        self.faults = {name: Faults() for name in NAMES}
        self.losses_to_watch: list[
            Loss
        ] = []  # the most useful first, and at most one for each seed

    @property
    def matches(self) -> int:
        return self.wins + self.ties + self.losses

    @property
    def win_rate(self) -> float | None:
        return (self.wins + self.ties / 2) / self.matches if self.matches else None

    def add(self, pair: tuple[PlayedMatch, PlayedMatch]) -> None:
        """The new bot sits first in the first match, and second in the second."""
        wins, lost = 0, []
        for seat, played in enumerate(pair):
            new, old = played.result.players[seat], played.result.players[1 - seat]
            for name, player in zip(NAMES, (new, old), strict=True):
                self.faults[name].add(player)
            wins += new.rank < old.rank
            if new.rank > old.rank:
                assert played.replay is not None
                seed, faults = played.result.seed, sum(new.faults.values())
                lost.append(
                    Loss(seed, seat + 1, new.score, old.score, faults, False, played.replay)
                )
        ties = 2 - wins - len(lost)
        self.wins += wins
        self.ties += ties
        self.losses += len(lost)
        self.test.add((wins + ties / 2) / 2)
        if lost:
            worst = max(lost, key=lambda loss: loss.priority)._replace(
                from_both_seats=len(lost) == 2
            )
            ranked = sorted(
                [*self.losses_to_watch, worst], key=lambda loss: loss.priority, reverse=True
            )
            self.losses_to_watch = ranked[:_LOSSES]

    def play(self, pool: Pool, first: Job, most: int, on_pair: Callable[[], None]) -> None:
        """Until there is a verdict, or `most` matches. `first` seats the new bot first."""
        dice = Dice(first.seed, "compare")
        waiting: dict[int, dict[int, PlayedMatch]] = {}  # by seed in the order drawn, then by seat

        def jobs() -> Iterator[Job]:
            for _ in range(0, most, 2):
                while (seed := dice.below(_SEEDS)) in waiting:
                    pass
                waiting[seed] = {}
                yield replace(first, seed=seed)
                yield replace(
                    first, seed=seed, names=first.names[::-1], snapshots=first.snapshots[::-1]
                )

        with closing(pool.play(jobs())) as results:
            for pair in _in_order(results, waiting):
                self.add(pair)
                on_pair()
                if self.test.verdict() != "undecided":
                    return


def _in_order(
    results: Iterable[tuple[Job, PlayedMatch]], waiting: dict[int, dict[int, PlayedMatch]]
) -> Iterator[tuple[PlayedMatch, PlayedMatch]]:
    """Short matches finish first, and a crash makes a match short: that must not sway the test."""
    for job, played in results:
        waiting[job.seed][job.names.index(NAMES[0])] = played
        while waiting and len(waiting[oldest := next(iter(waiting))]) == 2:
            pair = waiting.pop(oldest)
            yield pair[0], pair[1]
