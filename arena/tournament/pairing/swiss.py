"""The Swiss format: each round seats bots with like results together, and avoids rematches."""

from collections import Counter
from collections.abc import Sequence

from arena.core import limits
from arena.tournament.pairing.schedule import Dealer, Meetings, Play, Table, still_seated
from arena.tournament.ratings import head_to_head
from arena.tournament.records import MatchRecord

_SEARCH_STEPS = 2000


def first_round(
    names: Sequence[str], seats: int, dealer: Dealer, earlier: Sequence[Table] = ()
) -> list[Table]:
    """Drawn by lot. The `earlier` tables stay, so that a late entry does not shift them all."""
    kept = still_seated(earlier, names, seats)
    free = set(names).difference(*kept)
    return kept + next_round(_ranked(free, {}, dealer), seats, Meetings())


def play_swiss(
    names: Sequence[str], first: list[Table], rounds: int, laps: int, dealer: Dealer, play: Play
) -> list[MatchRecord]:
    matches: list[MatchRecord] = []
    meetings = Meetings()
    tables = first
    for number in range(rounds):
        if number:
            ranked = _ranked(set(names), _shares(matches), dealer)
            tables = next_round(ranked, len(first[0]), meetings)
        # Each round has lap numbers of its own, so its seeds stay when `laps` changes.
        start = number * dealer.maps * limits.MATCHES
        matches += play(dealer.fixtures(tables, range(start, start + laps)))
        for table in tables:
            meetings.add(table)
    return matches


def next_round(ranked: Sequence[str], seats: int, meetings: Meetings) -> list[Table]:
    """If the tables do not come out even, the lowest of those who have played most sit out."""
    by_turn = sorted(ranked, key=lambda name: meetings.appearances[name])[::-1]
    resting = by_turn[: len(ranked) % seats]
    playing = [name for name in ranked if name not in resting]
    return _without_rematches(playing, seats, meetings) or _fewest_rematches(
        playing, seats, meetings
    )


def _shares(matches: list[MatchRecord]) -> dict[str, float]:
    """Of opponents beaten. Unlike points, a share neither gains nor loses by sitting out."""
    halves, duels = Counter[str](), Counter[str]()
    for (name, _), record in head_to_head(matches).items():
        halves[name] += 2 * record.wins + record.ties
        duels[name] += record.matches
    return {name: halves[name] / (2 * count) for name, count in duels.items()}


def _ranked(names: set[str], share: dict[str, float], dealer: Dealer) -> list[str]:
    return sorted(
        names, key=lambda name: (-share.get(name, 0.5), dealer.dice("lot", name).below(2**64))
    )


def _without_rematches(ranked: list[str], seats: int, meetings: Meetings) -> list[Table] | None:
    """Seat from the top down, and go back on a choice that leaves only rematches below."""
    seated: list[int] = []  # places in `ranked`, table after table
    start = 0
    for _ in range(len(ranked) + _SEARCH_STEPS):
        if len(seated) == len(ranked):
            names = [ranked[place] for place in seated]
            return [tuple(sorted(names[at : at + seats])) for at in range(0, len(names), seats)]
        table = [ranked[place] for place in seated[len(seated) - len(seated) % seats :]]
        free = sorted(set(range(len(ranked))).difference(seated))
        options = free if table else free[:1]
        fitting = (at for at in options if at >= start and not meetings.count(ranked[at], table))
        if (place := next(fitting, None)) is not None:
            seated.append(place)
            start = 0
        elif seated:
            start = seated.pop() + 1
        else:
            break
    return None


def _fewest_rematches(ranked: list[str], seats: int, meetings: Meetings) -> list[Table]:
    tables = []
    free = list(ranked)
    while free:
        table: list[str] = []
        for _ in range(seats):
            table.append(min(free, key=lambda name: meetings.count(name, table)))
            free.remove(table[-1])
        tables.append(tuple(sorted(table)))
    return tables
