"""Who sits at a table with whom, and on which seeds, maps and seats they play."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from arena.core.dice import Dice
from arena.tournament.records import MatchRecord

LEAGUE = "league"

_SMALL_FIELD = 15  # this many tables are all played, however few matches were asked for
_PATTERNS_TRIED = 40

Table = tuple[str, ...]  # sorted


class Fixture(NamedTuple):
    """A match that is to be played."""

    stage: str
    names: tuple[str, ...]  # by seat
    seed: int
    map: int  # an index into the contest's maps


Play = Callable[[Iterable[Fixture]], list[MatchRecord]]


class Dealer(NamedTuple):
    """Deals seeds and maps. A table's do not depend on who else has entered."""

    seed: int
    contest: str
    maps: int
    references: frozenset[str] = frozenset()

    def dice(self, *purpose: object) -> Dice:
        return Dice(self.seed, self.contest, *purpose)

    def laps(self, matches: int, matches_a_lap: int) -> int:
        """The fewest that reach `matches` and use every map equally often."""
        return self.maps * max(1, math.ceil(matches / (self.maps * max(1, matches_a_lap))))

    def fixtures(
        self, tables: Sequence[Table], laps: range, stage: str = LEAGUE
    ) -> Iterator[Fixture]:
        """In one lap, a table plays one seed and map once with each bot in each seat."""
        for lap in laps:
            for table in tables:
                # Grades hang on the matches against references, so there all get the same seeds.
                # Elsewhere seeds differ, so that no ranking rests on a handful of boards.
                own = table if self.references.isdisjoint(table) else ()
                dice = self.dice(stage, lap, *own)
                seed = dice.below(10**12)
                order = list(table)
                dice.shuffle(order)
                for turn in range(len(order)):
                    yield Fixture(stage, (*order[turn:], *order[:turn]), seed, lap % self.maps)


def round_robin(
    names: Sequence[str], seats: int, matches: int, dealer: Dealer, earlier: Sequence[Table] = ()
) -> list[Table]:
    """Every possible table if `matches` allows, or else a selection that seats all equally often.

    A selection keeps the `earlier` tables, so that a late entry costs only matches of its own.
    """
    names = sorted(names)
    wanted = math.ceil(matches / (seats * dealer.maps))
    if math.comb(len(names), seats) <= max(wanted, _SMALL_FIELD):
        return list(itertools.combinations(names, seats))
    if kept := still_seated(earlier, names, seats):
        # Everyone plays as much as was usual before, or as much as it takes to reach `matches`.
        before = Counter(itertools.chain(*earlier)).values()
        appearances = max(min(before), math.ceil(wanted * seats / len(names)))
        tables = _fill_up(kept, names, seats, appearances)
    else:
        tables = _cyclic_tables(names, seats, wanted, dealer.dice("tables"))
    return tables + reference_tables(names, seats, dealer.references, tables)


def still_seated(earlier: Sequence[Table], names: Iterable[str], seats: int) -> list[Table]:
    present = set(names)
    return [table for table in earlier if len(table) == seats and present.issuperset(table)]


def reference_tables(
    names: Sequence[str], seats: int, references: frozenset[str], tables: Sequence[Table]
) -> list[Table]:
    """What must be added to `tables` so that every entrant meets every reference bot."""
    meetings = Meetings(tables)
    added = []
    for reference, name in itertools.product(sorted(references), sorted(names)):
        if name not in references and not meetings.count(name, [reference]):
            added.append(meetings.complete([reference, name], names, seats))
    return added


class Meetings:
    """Counts who has sat with whom."""

    def __init__(self, tables: Iterable[Table] = ()) -> None:
        self.appearances = Counter[str]()
        self._pairs = Counter[tuple[str, ...]]()
        self._tables: set[Table] = set()
        for table in tables:
            self.add(table)

    def add(self, table: Table) -> None:
        self.appearances.update(table)
        self._pairs.update(itertools.permutations(table, 2))
        self._tables.add(table)

    def count(self, name: str, others: Iterable[str]) -> int:
        return sum(self._pairs[name, other] for other in others)

    def complete(self, seated: list[str], names: Sequence[str], seats: int) -> Table:
        """Add a table with `seated`, joined by those who know them least and have played least.

        Empty if the last seat cannot be filled without repeating a table.
        """
        while len(seated) < seats:
            choices = [
                (self.count(name, seated), self.appearances[name], name)
                for name in names
                if name not in seated and tuple(sorted([*seated, name])) not in self._tables
            ]
            if not choices:
                return ()
            seated = [*seated, min(choices)[-1]]
        table = tuple(sorted(seated))
        self.add(table)
        return table


def _cyclic_tables(names: Sequence[str], seats: int, wanted: int, dice: Dice) -> list[Table]:
    """Stand the entrants in a ring, and turn patterns of places all the way round it.

    Each pattern seats everyone equally often. Two entrants meet once for each time that their
    distance occurs in a pattern, so patterns are chosen to keep the distances even.
    """
    ring, size = list(names), len(names)
    dice.shuffle(ring)
    tables: dict[Table, None] = {}
    used = Counter[int]()

    def table(pattern: Sequence[int], turn: int = 0) -> Table:
        return tuple(sorted(ring[(place + turn) % size] for place in pattern))

    def distances(pattern: Sequence[int]) -> Counter[int]:
        return Counter((a - b) % size for a, b in itertools.permutations(pattern, 2))

    def unevenness(pattern: Sequence[int]) -> int:
        return sum(count * (count + 2 * used[gap]) for gap, count in distances(pattern).items())

    def draw() -> list[int]:
        # Neighbours meet in the first pattern, which links everyone to everyone else.
        pattern = {0} if tables else {0, 1}
        while len(pattern) < seats:
            pattern.add(dice.below(size))
        return sorted(pattern)

    while len(tables) < wanted:
        drawn = (draw() for _ in range(_PATTERNS_TRIED))
        if new := [pattern for pattern in drawn if table(pattern) not in tables]:
            best = min(new, key=unevenness)
            used += distances(best)
            tables |= dict.fromkeys(table(best, turn) for turn in range(size))
    return list(tables)


def _fill_up(kept: list[Table], names: Sequence[str], seats: int, appearances: int) -> list[Table]:
    meetings = Meetings(kept)
    tables = list(kept)
    short = list(names)
    while short := [name for name in short if meetings.appearances[name] < appearances]:
        neediest = min(short, key=lambda name: meetings.appearances[name])
        if table := meetings.complete([neediest], names, seats):
            tables.append(table)
        else:
            short.remove(neediest)
    return tables
