"""Plays each seed from both seats until a statistical test can tell which bot is better."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from operator import attrgetter
from typing import NamedTuple

from arena.core.dice import Dice
from arena.core.results import FirstFault, PlayerResult
from arena.tournament.compare.sprt import Sprt
from arena.tournament.execution.pool import Pool
from arena.tournament.records import Job, PlayedMatch, Snapshot, WinLossRecord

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
    forfeits: int = 0

    def add(self, player: PlayerResult) -> None:
        self.counts.update(player.faults)
        self.failed_starts += player.out_in_round == 0
        self.forfeits += player.forfeit
        self.first = self.first or next(iter(player.first_faults), None)


class Comparison:
    """The results so far, as the new bot sees them."""

    def __init__(self, margin: float) -> None:
        self.test = Sprt(margin)
        self.record = WinLossRecord()
        self.faults = {name: Faults() for name in NAMES}
        self.losses_to_watch: list[Loss] = []  # the most useful first; at most one for a seed

    def add(self, pair: tuple[PlayedMatch, PlayedMatch]) -> None:
        """The new bot has the first seat in the first match, and the second in the second."""
        on_seed, lost = WinLossRecord(), []
        for seat, played in enumerate(pair):
            new, old = played.result.players[seat], played.result.players[1 - seat]
            for name, player in zip(NAMES, (new, old), strict=True):
                self.faults[name].add(player)
            has_forfeit = new.forfeit or old.forfeit
            rank, old_rank = (new.forfeit, old.forfeit) if has_forfeit else (new.rank, old.rank)
            on_seed = on_seed.plus(rank, [old_rank])
            self.record = self.record.plus(rank, [old_rank])
            if rank > old_rank:
                assert played.replay is not None
                seed, faults = played.result.seed, sum(new.faults.values())
                lost.append(
                    Loss(seed, seat + 1, new.score, old.score, faults, False, played.replay)
                )
        self.test.add(on_seed.share)
        if lost:
            priority = attrgetter("priority")
            worst = max(lost, key=priority)._replace(from_both_seats=len(lost) == 2)
            ranked = sorted([*self.losses_to_watch, worst], key=priority, reverse=True)
            self.losses_to_watch = ranked[:_LOSSES]

    def play(self, pool: Pool, jobs: Iterable[Job], on_pair: Callable[[], None]) -> None:
        """Stops at a verdict. `jobs` are in the order that `seeds_and_seats` gives."""
        # In order, because a crash makes a match short, and early results would bias the test.
        with closing(pool.play(jobs, in_order=True)) as results:
            for (_, first), (_, second) in zip(results, results, strict=True):
                self.add((first, second))
                on_pair()
                if self.test.verdict() != "undecided":
                    return


def seeds_and_seats(
    seed: int, new: Snapshot, old: Snapshot, most: int
) -> Iterator[tuple[int, dict[str, Snapshot]]]:
    """Each seed comes twice, with the seats swapped. `most` is rounded up to an even number."""
    dice = Dice(seed, "compare")
    for _ in range(0, most, 2):
        drawn = dice.below(_SEEDS)
        yield drawn, {"new": new, "old": old}
        yield drawn, {"old": old, "new": new}
