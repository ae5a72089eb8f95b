"""Decides which bots form a group, and on which seeds, maps and seats each group plays."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from arena.core.dice import Dice
from arena.tournament.records import MatchRecord

LEAGUE = "league"

_FEW_GROUPS = 15  # up to this many groups all play, even if fewer matches were asked for
_PATTERNS_TRIED = 40

Group = tuple[str, ...]  # sorted


class ScheduledMatch(NamedTuple):
    """A match that is to be played."""

    stage: str
    names: tuple[str, ...]  # by seat
    seed: int
    map: int  # an index into the contest's maps


PlayMatches = Callable[[Iterable[ScheduledMatch]], list[MatchRecord]]


class Scheduler(NamedTuple):
    """Chooses seeds and maps. Those of a group do not depend on the other entries."""

    seed: int
    contest: str
    maps: int
    references: frozenset[str] = frozenset()

    def dice(self, *purpose: object) -> Dice:
        return Dice(self.seed, self.contest, *purpose)

    def rotations(self, matches: int, matches_per_rotation: int) -> int:
        """The fewest seat rotations that give `matches` and use every map equally often."""
        return self.maps * max(1, math.ceil(matches / (self.maps * max(1, matches_per_rotation))))

    def schedule(
        self, groups: Sequence[Group], rotations: range, stage: str = LEAGUE
    ) -> Iterator[ScheduledMatch]:
        """In one seat rotation, a group plays one seed and map with each bot in each seat."""
        for rotation in rotations:
            for group in groups:
                # Matches against reference bots decide grades, so all teams get the same seeds.
                # Other groups get their own seeds, so that the ranking rests on many of them.
                own = group if self.references.isdisjoint(group) else ()
                dice = self.dice(stage, rotation, *own)
                seed = dice.below(10**12)
                order = list(group)
                dice.shuffle(order)
                for turn in range(len(order)):
                    yield ScheduledMatch(
                        stage, (*order[turn:], *order[:turn]), seed, rotation % self.maps
                    )


def round_robin(
    names: Sequence[str],
    seats: int,
    matches: int,
    scheduler: Scheduler,
    earlier: Sequence[Group] = (),
) -> list[Group]:
    """All possible groups if `matches` allows, or else a selection in which all play equally.

    A selection keeps the `earlier` groups, so that a late entry adds only its own matches.
    """
    names = sorted(names)
    wanted = math.ceil(matches / (seats * scheduler.maps))
    if math.comb(len(names), seats) <= max(wanted, _FEW_GROUPS):
        return list(itertools.combinations(names, seats))
    if kept := still_valid(earlier, names, seats):
        # Each bot plays as often as before, or more often if `matches` needs that.
        before = Counter(itertools.chain(*earlier)).values()
        appearances = max(min(before), math.ceil(wanted * seats / len(names)))
        groups = _fill_up(kept, names, seats, appearances)
    else:
        groups = _cyclic_groups(names, seats, wanted, scheduler.dice("tables"))
    return groups + reference_groups(names, seats, scheduler.references, groups)


def still_valid(earlier: Sequence[Group], names: Iterable[str], seats: int) -> list[Group]:
    present = set(names)
    return [group for group in earlier if len(group) == seats and present.issuperset(group)]


def reference_groups(
    names: Sequence[str], seats: int, references: frozenset[str], groups: Sequence[Group]
) -> list[Group]:
    """What must be added to `groups` so that every bot meets every reference bot."""
    meetings = Meetings(groups)
    added = []
    for reference, name in itertools.product(sorted(references), sorted(names)):
        if name not in references and not meetings.count(name, [reference]):
            added.append(meetings.complete([reference, name], names, seats))
    return added


class Meetings:
    """Counts how often bots have been in the same group."""

    def __init__(self, groups: Iterable[Group] = ()) -> None:
        self.appearances = Counter[str]()
        self._pairs = Counter[tuple[str, ...]]()
        self._groups: set[Group] = set()
        for group in groups:
            self.add(group)

    def add(self, group: Group) -> None:
        self.appearances.update(group)
        self._pairs.update(itertools.permutations(group, 2))
        self._groups.add(group)

    def count(self, name: str, others: Iterable[str]) -> int:
        return sum(self._pairs[name, other] for other in others)

    def complete(self, seated: list[str], names: Sequence[str], seats: int) -> Group:
        """Adds a group: `seated`, and the bots that have met them least and have played least.

        The group is empty if the last seat cannot be filled without repeating a group.
        """
        while len(seated) < seats:
            choices = [
                (self.count(name, seated), self.appearances[name], name)
                for name in names
                if name not in seated and tuple(sorted([*seated, name])) not in self._groups
            ]
            if not choices:
                return ()
            seated = [*seated, min(choices)[-1]]
        group = tuple(sorted(seated))
        self.add(group)
        return group


def _cyclic_groups(names: Sequence[str], seats: int, wanted: int, dice: Dice) -> list[Group]:
    """Puts the bots in a ring, and moves patterns of places once around it.

    Each pattern uses every bot equally often. Two bots meet once for each time that their
    distance occurs in a pattern, so the patterns are chosen to use all distances evenly.
    """
    ring, size = list(names), len(names)
    dice.shuffle(ring)
    groups: dict[Group, None] = {}
    used = Counter[int]()

    def group(pattern: Sequence[int], turn: int = 0) -> Group:
        return tuple(sorted(ring[(place + turn) % size] for place in pattern))

    def distances(pattern: Sequence[int]) -> Counter[int]:
        return Counter((a - b) % size for a, b in itertools.permutations(pattern, 2))

    def unevenness(pattern: Sequence[int]) -> int:
        return sum(count * (count + 2 * used[gap]) for gap, count in distances(pattern).items())

    def draw() -> list[int]:
        # Neighbours meet in the first pattern, which links everyone to everyone else.
        pattern = {0} if groups else {0, 1}
        while len(pattern) < seats:
            pattern.add(dice.below(size))
        return sorted(pattern)

    while len(groups) < wanted:
        drawn = (draw() for _ in range(_PATTERNS_TRIED))
        if new := [pattern for pattern in drawn if group(pattern) not in groups]:
            best = min(new, key=unevenness)
            used += distances(best)
            groups |= dict.fromkeys(group(best, turn) for turn in range(size))
    return list(groups)


def _fill_up(kept: list[Group], names: Sequence[str], seats: int, appearances: int) -> list[Group]:
    meetings = Meetings(kept)
    groups = list(kept)
    short = list(names)
    while short := [name for name in short if meetings.appearances[name] < appearances]:
        least_played = min(short, key=lambda name: meetings.appearances[name])
        if group := meetings.complete([least_played], names, seats):
            groups.append(group)
        else:
            short.remove(least_played)
    return groups
