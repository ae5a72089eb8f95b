"""Warns of verdicts that may be luck, and estimates how many matches would settle them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scipy.special import ndtri

from arena.core.text import counted
from arena.tournament.course.spec import Rule
from arena.tournament.pairing.schedule import LEAGUE
from arena.tournament.ratings import CONFIDENCE
from arena.tournament.records import Rating, WinLossRecord
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.review.warning import GradeWarning, quoted, some_of

FEWEST_SEEDS = 10
_MOST_SEEDS = 500  # it is not sensible to ask for more seeds, or for more matches than below
_MOST_MATCHES = 200_000
_Z = float(ndtri((1 + CONFIDENCE) / 2))


class Share(NamedTuple):
    """A share of wins. The matches on one seed often end alike, so they count for less."""

    value: float
    seeds: int
    samples: float  # this many independent matches would tell as much

    @classmethod
    def of(cls, by_seed: Sequence[WinLossRecord]) -> "Share":
        seeds, matches = len(by_seed), sum(one.matches for one in by_seed)
        value = sum(one.points for one in by_seed) / matches
        if seeds < FEWEST_SEEDS or value in (0, 1):  # it is unknown how alike they end
            return cls(value, seeds, seeds)
        squares = sum((one.points - value * one.matches) ** 2 for one in by_seed)
        variance = squares / matches**2 * seeds / (seeds - 1)
        samples = value * (1 - value) / variance if variance else matches
        return cls(value, seeds, min(max(samples, seeds), matches))

    def interval(self) -> tuple[float, float]:
        """Wilson's score interval."""
        value, extra = self.value, _Z**2 / self.samples
        margin = math.sqrt(extra * value * (1 - value) + extra**2 / 4)
        low, high = ((value + extra / 2 + side) / (1 + extra) for side in (-margin, margin))
        return max(0.0, low), min(1.0, high)

    def seeds_needed(self, threshold: float) -> float:
        """With this many seeds and the same share, the interval ends at the threshold."""
        if math.isclose(self.value, threshold):
            return math.inf
        samples = _Z**2 * threshold * (1 - threshold) / (self.value - threshold) ** 2
        return samples * self.seeds / self.samples


class _Doubt(NamedTuple):
    team: str
    figures: str
    matches: int | None  # the course file's `matches` that would settle it, if that is sensible


def evidence_warnings(result: ContestResult) -> Iterator[GradeWarning]:
    """At most one for each rule, however large the class is."""
    for rule in result.contest.grading:
        if rule.points and rule.kind != "works" and result.matches:
            find = _beats_doubts if rule.kind == "beats" else _rank_doubts
            if doubts := list(find(result, rule)):
                yield _warning(result, rule, doubts)


def _beats_doubts(result: ContestResult, rule: Rule) -> Iterator[_Doubt]:
    records = defaultdict[str, dict[int, WinLossRecord]](dict)
    for match in result.matches:
        if rival := [seat for seat in match.seats if seat.name == rule.reference]:
            for seat in match.seats:
                by_seed = records[result.rated_with(seat.name)[0]]
                by_seed[match.seed] = by_seed.get(match.seed, WinLossRecord()).after(seat, rival)
    matches_per_seed = _matches_per_seed(result)
    for team in _teams(result) if rule.share else []:  # every team reaches a share of 0
        if not (by_seed := records[result.rated_with(team.name)[0]]):
            continue
        share = Share.of(list(by_seed.values()))
        needed = max(share.seeds_needed(rule.share), FEWEST_SEEDS)
        if needed > share.seeds:
            low, high = share.interval()
            figures = f"{share.value:.0%} ({low:.0%} to {high:.0%})"
            matches = _matches_for(needed, matches_per_seed, len(result.contest.maps))
            yield _Doubt(team.name, f"{figures} on {counted(share.seeds, 'seed')}", matches)


def _rank_doubts(result: ContestResult, rule: Rule) -> Iterator[_Doubt]:
    """Compares each team with the nearest team on the other side of the boundary."""
    teams = _teams(result)
    places = [team.rank for team in teams if result.rated_with(team.name)[0] == team.name]
    inside = [team for team in teams if sum(place < team.rank for place in places) < rule.rank]
    outside = teams[len(inside) :]
    if not outside:
        return
    league = [match for match in result.matches if match.stage == LEAGUE]
    seeds = defaultdict[str, set[int]](set)
    for match in league:
        for seat in match.seats:
            seeds[seat.name].add(match.seed)
    for team in teams:
        rival = outside[0] if team.rank < outside[0].rank else inside[-1]
        seed_count = max(1, len(seeds[team.name]))
        factor = max(_growth_to_separate(team, rival, result.ratings), FEWEST_SEEDS / seed_count)
        if factor > 1:
            wanted = factor * max(len(league), result.contest.matches)
            figures = (
                f"rating {team.rating:.0f} ({team.low:.0f} to {team.high:.0f}) on "
                f"{counted(seed_count, 'seed')}, and {rival.name} has {rival.rating:.0f}"
            )
            is_sensible = wanted <= _MOST_MATCHES and factor <= _MOST_SEEDS
            yield _Doubt(team.name, figures, math.ceil(wanted) if is_sensible else None)


def _growth_to_separate(one: Rating, other: Rating, standings: list[Rating]) -> float:
    """By which factor the matches must grow. A margin shrinks with the root of their number."""
    gap = abs(one.rating - other.rating)
    margin = math.hypot(one.high - one.rating, other.high - other.rating)
    factor = (margin / gap) ** 2 if gap else math.inf
    upper, lower = sorted(map(standings.index, (one, other)))
    if lower == upper + 1:  # the standings have an exact test for neighbours
        return max(factor, 1.5) if standings[upper].close_to_next else 1
    return factor


def _teams(result: ContestResult) -> list[Rating]:
    names = {entry.name for entry in result.entries if not entry.is_reference}
    return [rating for rating in result.ratings if rating.name in names and rating.matches]


def _matches_per_seed(result: ContestResult) -> int:
    """By how much `matches` must grow to give one more seed against the reference bots."""
    league = [match for match in result.matches if match.stage == LEAGUE]
    seats = len(league[0].seats)
    if result.contest.format == "swiss" and len(_teams(result)) > seats:
        references = {entry.name for entry in result.entries if entry.is_reference}
        seeds = {m.seed for m in league if any(seat.name in references for seat in m.seats)}
        return len(league) // max(1, len(seeds))
    # A round robin lets all possible groups play before it adds seeds.
    return seats * math.comb(len(result.ratings), seats)


def _matches_for(seeds: float, matches_per_seed: int, maps: int) -> int | None:
    if seeds > _MOST_SEEDS:
        return None
    matches = maps * math.ceil(seeds / maps) * matches_per_seed
    return matches if matches <= _MOST_MATCHES else None


def _warning(result: ContestResult, rule: Rule, doubts: list[_Doubt]) -> GradeWarning:
    enough = [doubt.matches for doubt in doubts if doubt.matches]
    by_hand = "Choose a rule that fewer teams are near, or decide these cases yourself."
    if not enough:
        remedy = f"No sensible number of matches would settle this. {by_hand}"
    else:
        remedy = f"If the results stay alike, 'matches: {max(enough)}' would settle this"
        if rest := len(doubts) - len(enough):
            remedy += f" for {counted(len(enough), 'team')}. "
            remedy += f"For the other {rest:,}, no sensible number would"
        remedy += "."
    return GradeWarning(
        "thin-evidence",
        result.contest.name,
        f"The verdict on {quoted(rule)} may be luck for {counted(len(doubts), 'team')}: "
        f"{some_of([doubt.team for doubt in doubts])}.",
        remedy,
        tuple(
            f"{team}: {figures}. "
            + (f"It needs 'matches: {matches}'." if matches else "No sensible number settles it.")
            for team, figures, matches in doubts
        ),
    )
