"""The Swiss format: each round groups bots with similar results, and avoids rematches."""

from collections import defaultdict
from collections.abc import Sequence

from arena.core import limits
from arena.tournament.pairing.earlier_results import for_pairing
from arena.tournament.pairing.schedule import Group, Meetings, PlayMatches, Scheduler, still_valid
from arena.tournament.records import MatchRecord, WinLossRecord

_SEARCH_STEPS = 2000


def first_round(
    names: Sequence[str], seats: int, scheduler: Scheduler, earlier: Sequence[Group] = ()
) -> list[Group]:
    """Random groups. The `earlier` groups stay, so that a late entry does not change them all."""
    kept = still_valid(earlier, names, seats)
    free = set(names).difference(*kept)
    return kept + next_round(_ranked(free, {}, scheduler), seats, Meetings())


def play_swiss(
    names: Sequence[str],
    first: list[Group],
    rounds: int,
    rotations: int,
    scheduler: Scheduler,
    play: PlayMatches,
) -> list[MatchRecord]:
    matches: list[MatchRecord] = []
    meetings = Meetings()
    groups = first
    for number in range(rounds):
        if number:
            ranked = _ranked(set(names), _shares(matches), scheduler)
            groups = next_round(ranked, len(first[0]), meetings)
        # Each round has its own rotation numbers, so its seeds stay if `rotations` changes.
        start = number * scheduler.maps * limits.MATCHES
        matches += play(scheduler.schedule(groups, range(start, start + rotations)))
        for group in groups:
            meetings.add(group)
    return matches


def next_round(ranked: Sequence[str], seats: int, meetings: Meetings) -> list[Group]:
    """If bots are left over, the lowest ranked of those with the most matches skip the round."""
    by_turn = sorted(ranked, key=lambda name: meetings.appearances[name])[::-1]
    skipping = by_turn[: len(ranked) % seats]
    playing = [name for name in ranked if name not in skipping]
    return _without_rematches(playing, seats, meetings) or _fewest_rematches(
        playing, seats, meetings
    )


def _shares(matches: list[MatchRecord]) -> dict[str, float]:
    """Each bot's share of wins. Unlike points, a share does not suffer from a skipped round."""
    records = defaultdict[str, WinLossRecord](WinLossRecord)
    for match in for_pairing(matches):
        for own in match.seats:
            others = (seat for seat in match.seats if seat is not own)
            records[own.name] = records[own.name].after(own, others)
    return {name: record.share for name, record in records.items()}


def _ranked(names: set[str], share: dict[str, float], scheduler: Scheduler) -> list[str]:
    return sorted(
        names, key=lambda name: (-share.get(name, 0.5), scheduler.dice("lot", name).below(2**64))
    )


def _without_rematches(ranked: list[str], seats: int, meetings: Meetings) -> list[Group] | None:
    """Fills groups from the best bot down, and undoes a choice that leaves only rematches."""
    seated: list[int] = []  # places in `ranked`, group after group
    start = 0
    for _ in range(len(ranked) + _SEARCH_STEPS):
        if len(seated) == len(ranked):
            names = [ranked[place] for place in seated]
            return [tuple(sorted(names[at : at + seats])) for at in range(0, len(names), seats)]
        group = [ranked[place] for place in seated[len(seated) - len(seated) % seats :]]
        free = sorted(set(range(len(ranked))).difference(seated))
        options = free if group else free[:1]
        fitting = (at for at in options if at >= start and not meetings.count(ranked[at], group))
        if (place := next(fitting, None)) is not None:
            seated.append(place)
            start = 0
        elif seated:
            start = seated.pop() + 1
        else:
            break
    return None


def _fewest_rematches(ranked: list[str], seats: int, meetings: Meetings) -> list[Group]:
    groups = []
    free = list(ranked)
    while free:
        group: list[str] = []
        for _ in range(seats):
            group.append(min(free, key=lambda name: meetings.count(name, group)))
            free.remove(group[-1])
        groups.append(tuple(sorted(group)))
    return groups
