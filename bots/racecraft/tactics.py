"""One round's decision: the field to run to, the route there, and perhaps a mine."""

import math
from typing import NamedTuple

import numpy as np
from game_utils import Status

from racecraft.atlas import FAR
from racecraft.outlook import Outlook
from racecraft.race import EVEN_TIE, LONGEST_SPRINT, Race, Stakes, price
from racecraft.rivals import RANGE, Rival, mean_pace
from racecraft.scout import Scout
from racecraft.traffic import Course, Routes

HASTE = 3.0  # gold that a round is worth
FORESIGHT = 0.7  # how much the next pot counts, against this one
CONSOLATION = 0.5  # the share of the best place in reach that a loser can count on
CRASH = 30.0  # gold that a crash costs
RESERVE = 300  # below this much gold, spending it risks the means to win more
THRIFT = 1.5  # how much more that makes a robot with nothing count its spending
INSTALMENTS = 3  # a later round can count on one such part of today's gold
AMBUSH = 0.8  # the share of the mines on a rival's likely way that it really hits

_STROLL = 5  # the most steps that are considered, unless they lead towards the pot
_RUN = 10  # the most that are, unless they reach it
_DETOUR = 3  # steps away from the pot that the race is solved for
_MINE_RANGE = 8
_FARTHEST = 120  # a pot beyond this many steps is not raced for
_SETTLING_IN = 60  # rounds in which the map is surveyed at full speed


class Plan(NamedTuple):
    worth: float
    route: tuple[int, ...]  # from the robot's own field on
    mine: int | None = None


class Tactician:
    def __init__(self, scout: Scout) -> None:
        self._scout = scout
        self._outlook = Outlook(scout.atlas)
        self._spite = 1 / max(1, len(scout.rivals))
        self._new_races: np.ndarray | None = None

    def plan(self, status: Status, round_: int) -> Plan:
        scout = self._scout
        if round_ < _SETTLING_IN or round_ % 3 == 0:
            self._outlook.survey()
        if status.health < status.params.minMoveHealth or not scout.pots:
            return Plan(0, (scout.here,))
        threat, habits = self._threat()
        theirs = threat.distance(scout.to_pot) if threat else RANGE
        to_pot = self._way_to_pot()
        ours = int(min(to_pot[scout.here], _FARTHEST))
        stakes = self._stakes(status, round_, ours)

        # Each field that this round can end on, with its worth for the next pot.
        longest = _affordable(status.gold)
        from_me, fields = self._reach(status, to_pot, longest)
        steps, left = from_me[fields], np.minimum(to_pot[fields], ours + _DETOUR)
        place = self._worth_of_places(status, round_, fields, threat, habits)
        stakes.consolation = CONSOLATION * max(0, (place - 2 * steps).max())
        place -= stakes.consolation

        # Its worth for this pot.
        race = Race(stakes, habits, ours + _DETOUR, theirs)
        growth = ours - np.arange(ours + _DETOUR + 1)[:, None] + theirs - np.arange(theirs + 1)
        ahead = race.solve(np.maximum(growth, 0), first_round=1)
        stop = race.stopping(ahead, stakes.amount, stakes.trend[0])
        worth = stop.worth[left, theirs] + stop.loss[left, theirs] * place
        worth[left == 0] = race.finishing(steps[left == 0], self._tie(status, threat))

        danger, course = self._traffic(from_me, threat)
        routes = Routes(scout.atlas, from_me, danger)
        best = self._best(fields, worth - stakes.thrift * price(steps), routes)
        for spot, throw, step, hit in self._ambushes(course):
            # The rival pays for its whole sprint, stops short of the mine, and must go round it.
            stalled = min(theirs, theirs - step + 2)
            trapped = ahead.worth[left, stalled] + ahead.loss[left, stalled] * place - stakes.haste
            trapped[left == 0] = stakes.amount
            mixed = hit * (trapped + race.their_bill[theirs]) + (1 - hit) * worth
            mixed -= stakes.thrift * price(throw + steps)
            mixed[throw + steps > longest] = -np.inf
            if mixed.max() > best.worth:
                around = Routes(scout.atlas, from_me, {**danger, spot: math.inf})
                if (plan := self._best(fields, mixed, around)).worth > best.worth:
                    best = plan._replace(mine=spot)
        return best

    def _threat(self) -> tuple[Rival | None, np.ndarray]:
        """The rival that is likely to reach the pot first, and its habits."""
        scout = self._scout
        if not scout.rivals:
            return None, np.eye(RANGE + 1)

        def rounds_to_pot(rival: Rival) -> float:
            distance = rival.distance(scout.to_pot)
            return distance / (mean_pace(rival.habits(), distance) + 0.1)

        threat = min(scout.rivals.values(), key=rounds_to_pot)
        return threat, threat.habits()

    def _way_to_pot(self) -> np.ndarray:
        scout = self._scout
        parked = [rival.field for rival in scout.rivals.values() if rival.parked > 1]
        return scout.atlas.distances(scout.pots, scout.mines + parked) if parked else scout.to_pot

    def _stakes(self, status: Status, round_: int, distance: int) -> Stakes:
        params, timer = status.params, status.goldPotRemainingRounds
        rounds = max(1, min(timer, params.rounds - round_ + 1, 5 + distance // 4))
        if distance >= min(_FARTHEST, _RUN * (rounds + 1)):
            rounds = 1  # a hopeless race is not worth solving
        # A robot that is broke cannot race, so a poor one minds its purse and not its rivals'.
        wealth = min(1, max(0, status.gold) / RESERVE)
        return Stakes(
            amount=self._scout.amount,
            trend=_trend(status, timer, rounds),
            spite=self._spite * wealth,
            thrift=1 + THRIFT * (1 - wealth),
            longest=_affordable(max(status.gold // INSTALMENTS, min(status.gold, 1))),
            haste=HASTE * wealth,
        )

    def _reach(
        self, status: Status, to_pot: np.ndarray, longest: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The steps to each field, and the fields that are worth a thought."""
        scout, atlas = self._scout, self._scout.atlas
        standing = [
            r.field for r in scout.rivals.values() if r.parked or (r.in_sight and scout.crashes)
        ]
        from_me = atlas.safe_distances(scout.here, scout.mines + standing, longest)
        if longest and not status.params.visibility:
            from_me[(atlas.beeline(scout.here) == 1) & ~atlas.known] = 1  # it must feel its way
        onwards = (from_me <= _RUN) & (from_me + to_pot <= to_pot[scout.here])
        finish = (to_pot == 0) & (from_me < FAR)
        return from_me, np.flatnonzero((from_me <= _STROLL) | onwards | finish)

    def _worth_of_places(
        self,
        status: Status,
        round_: int,
        fields: np.ndarray,
        threat: Rival | None,
        habits: np.ndarray,
    ) -> np.ndarray:
        """For the next pot, if the threat takes this one, compared with standing beside it."""
        scout, params = self._scout, status.params
        if self._new_races is None or round_ % 32 == 0:
            trend = _trend(status, params.goldPotTimeOut - 1, min(params.goldPotTimeOut, 10))
            stakes = Stakes(params.initialGoldPotAmount, trend, self._spite, 1, 16, HASTE)
            self._new_races = Race(stakes, habits, RANGE, RANGE).solve(15, first_round=0).worth
        pot = scout.pots[0]
        if threat and threat.field is not None and len(scout.pots) > 1:
            pot = min(scout.pots, key=scout.atlas.beeline(threat.field).__getitem__)
        others = [r.field for r in scout.rivals.values() if r is not threat and r.field is not None]
        worth = self._outlook.worth(np.append(fields, pot), [pot, *others], self._new_races)
        return FORESIGHT * (round_ < params.rounds - 1) * (worth[:-1] - worth[-1])

    def _tie(self, status: Status, threat: Rival | None) -> float:
        """A dead heat is repeated until one robot is too weak to move, so the healthier wins."""
        lead = status.health - threat.health if threat and threat.in_sight else 0
        return 0.7 if lead > 5 else EVEN_TIE if lead > -10 else 0

    def _traffic(
        self, from_me: np.ndarray, threat: Rival | None
    ) -> tuple[dict[int, float], Course | None]:
        """The chance of a crash on each field, and the threat's course if it is in sight."""
        scout = self._scout
        danger: dict[int, float] = {}
        threatening = None
        for rival in scout.rivals.values():
            if rival.in_sight:
                habit = rival.habits()[rival.distance(scout.to_pot)]
                course = Course(scout.atlas, rival.field, scout.to_pot, habit)
                course.add_danger(danger, from_me)
                threatening = course if rival is threat else threatening
        for pot in scout.pots:
            # The race has priced a dead heat, but not the taking of a negative pot in passing.
            danger[pot] = max(0, -scout.amount) / CRASH
        return danger, threatening

    def _ambushes(self, course: Course | None) -> list[tuple[int, int, int, float]]:
        """The best fields for a mine: with the throw, the rival's step, and its chance to hit."""
        if not course:
            return []
        scout = self._scout
        throws = scout.atlas.beeline(scout.here).tolist()
        spots = [
            (field, throws[field], step, AMBUSH * chance * sum(course.stops[step:]))
            for step, front in enumerate(course.fields)
            for field, chance in front.items()
            if step and 0 < throws[field] <= _MINE_RANGE and field not in scout.pots
        ]
        return sorted(spots, key=lambda spot: price(spot[1] + 2) - 100 * spot[3])[:3]

    def _best(self, fields: np.ndarray, worth: np.ndarray, routes: Routes) -> Plan:
        """Routes are found only for the fields that could still come out best."""
        best = Plan(-math.inf, (self._scout.here,))
        for index in np.argsort(-worth, kind="stable"):
            if worth[index] <= best.worth:
                break
            risk, route = routes.to(int(fields[index]))
            # Each crash in a row makes it more careful, which breaks a stand-off.
            net = worth[index] - risk * CRASH * (1 + self._scout.crashes)
            if net > best.worth:
                best = Plan(net, route)
        return best


def _affordable(gold: int) -> int:
    return min((math.isqrt(8 * max(0, gold) + 1) - 1) // 2, LONGEST_SPRINT)


def _trend(status: Status, timer: int, rounds: int) -> list[int]:
    params = status.params
    shrinks = [params.goldDecrease and timer - n <= params.goldDecreaseTime for n in range(rounds)]
    return [-1 if shrinking else 1 for shrinking in shrinks]
