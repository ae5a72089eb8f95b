"""One round's decision: the field to run to, the route there, and perhaps a mine."""

import math
from typing import NamedTuple

import numpy as np
from game_utils import Status

from racecraft.atlas import FAR
from racecraft.outlook import Outlook
from racecraft.race import LONGEST_SPRINT, Race, Stakes, price
from racecraft.rivals import RANGE, Rival, mean_pace
from racecraft.scout import Scout
from racecraft.traffic import Course, Routes

HASTE = 3.0  # gold that a round is worth
FORESIGHT = 0.7  # how much the next pot counts, against this one
CONSOLATION = 0.5  # the share of the best place in reach that a loser can count on
CRASH = 30.0  # gold that a crash costs, beyond the steps that it wastes
RESERVE = 120  # below this much gold, spending it risks the means to win more
SPITE = 1.0
AMBUSH = 0.8  # the share of the mines on a rival's likely way that it really hits
_STROLL = 10  # the most steps that are considered, short of a sprint to the pot
_MINE_RANGE = 8
_DETOUR = 3  # steps away from the pot that the race is solved for
_SETTLING_IN = 100  # rounds in which the map is surveyed at full speed
_FARTHEST = 120  # a pot beyond this many steps is not raced for


class Plan(NamedTuple):
    worth: float
    route: tuple[int, ...]  # from the robot's own field on
    mine: int | None = None


class Tactician:
    def __init__(self, scout: Scout) -> None:
        self._scout = scout
        self._outlook = Outlook(scout.atlas)
        self._new_races: np.ndarray | None = None

    def plan(self, status: Status, round_: int) -> Plan:
        scout, atlas = self._scout, self._scout.atlas
        if round_ < _SETTLING_IN or round_ % 4 == 0:
            self._outlook.survey()
        if status.health < status.params.minMoveHealth or not scout.pots:
            return Plan(0, (scout.here,))
        threat, habits = self._threat()
        theirs = threat.distance(scout.to_pot) if threat else RANGE
        in_sight = [rival for rival in scout.rivals.values() if rival.in_sight]
        to_pot = scout.to_pot
        if parked := [rival.field for rival in in_sight if rival.parked > 1]:
            to_pot = atlas.distances(scout.pots, scout.mines + parked)
        mine = int(min(to_pot[scout.here], _FARTHEST))

        stakes = self._stakes(status, round_, mine)
        blocked = scout.mines + [rival.field for rival in in_sight if rival.parked or scout.crashes]
        from_me = atlas.safe_distances(scout.here, blocked, stakes.longest)
        if stakes.longest and not status.params.visibility:
            from_me[(atlas.beeline(scout.here) == 1) & ~atlas.known] = 1
        fields = np.flatnonzero((from_me <= _STROLL) | ((to_pot == 0) & (from_me < FAR)))
        place = self._worth_of_places(status, round_, fields, threat, habits)
        best_place = (place - 2 * from_me[fields]).max()
        stakes.consolation = CONSOLATION * max(0, best_place)

        race = Race(stakes, habits, mine + _DETOUR, theirs)
        growth = mine - np.arange(mine + _DETOUR + 1)[:, None] + theirs - np.arange(theirs + 1)
        ahead = race.solve(np.maximum(growth, 0), first_round=1)
        stop = race.stopping(ahead, stakes.amount, stakes.trend[0])
        finish = race.finishing(stakes.amount, stakes.trend[0], self._tie(status, threat))
        steps, left = from_me[fields], np.minimum(to_pot[fields], mine + _DETOUR)
        worth = stop.worth[left, theirs] + stop.loss[left, theirs] * (place - stakes.consolation)
        worth[left == 0] = finish.worth[np.minimum(steps[left == 0], mine + _DETOUR), theirs]

        danger: dict[int, float] = {}
        course = None
        for rival in in_sight:
            habit = (habits if rival is threat else rival.habits())[rival.distance(scout.to_pot)]
            way = Course(atlas, rival.field, scout.to_pot, habit)
            way.add_danger(danger, from_me)
            course = way if rival is threat else course
        for pot in scout.pots:
            danger.pop(pot, None)  # the race has priced a dead heat
        routes = Routes(atlas, from_me, danger)
        best = self._best(fields, worth - stakes.thrift * price(steps), routes)

        if course and course.length == theirs:
            for spot, step, hit in self._ambushes(course):
                reach = int(atlas.beeline(scout.here)[spot])
                # It pays for its whole sprint, stops short of the mine, and must go round it.
                stalled = min(theirs, theirs - step + 2)
                trapped = ahead.worth[left, stalled] - stakes.haste + race.their_bill[theirs]
                trapped += ahead.loss[left, stalled] * (place - stakes.consolation)
                trapped[left == 0] = stakes.amount + race.their_bill[theirs]
                mixed = hit * trapped + (1 - hit) * worth - stakes.thrift * price(steps + reach)
                mixed[steps + reach > stakes.longest] = -np.inf
                if mixed.max() > best.worth:
                    around = Routes(atlas, from_me, {**danger, spot: math.inf})
                    best = max(
                        best,
                        self._best(fields, mixed, around)._replace(mine=spot),
                        key=lambda plan: plan.worth,
                    )
        return best

    def _ambushes(self, course: Course) -> list[tuple[int, int, float]]:
        """The best fields for a mine, each with the rival's step and its chance to hit it."""
        scout = self._scout
        reach = scout.atlas.beeline(scout.here)
        spots = [
            (field, step, AMBUSH * chance * sum(course.stops[step:]))
            for step, front in enumerate(course.fields)
            for field, chance in front.items()
            if step and 0 < reach[field] <= _MINE_RANGE and field not in scout.pots
        ]
        spots.sort(key=lambda spot: price(reach[spot[0]] + 2) - 100 * spot[2])
        return spots[:4]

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

    def _threat(self) -> tuple[Rival | None, np.ndarray]:
        """The rival that is likely to reach the pot first, and its habits."""
        scout = self._scout
        if not scout.rivals:
            return None, np.eye(RANGE + 1)

        def rounds_to_pot(entry: tuple[Rival, np.ndarray]) -> float:
            distance = entry[0].distance(scout.to_pot)
            return distance / (mean_pace(entry[1], distance) + 0.1)

        return min(((rival, rival.habits()) for rival in scout.rivals.values()), key=rounds_to_pot)

    def _stakes(self, status: Status, round_: int, distance: int) -> Stakes:
        params, timer = status.params, status.goldPotRemainingRounds
        rounds = max(1, min(timer, params.rounds - round_ + 1, 5 + distance // 4))
        if distance >= min(_FARTHEST, _STROLL * (rounds + 1)):
            rounds = 1  # a hopeless race is not worth solving
        affordable = (math.isqrt(8 * max(0, status.gold) + 1) - 1) // 2
        return Stakes(
            amount=self._scout.amount,
            trend=_trend(status, timer, rounds),
            spite=self._spite,
            thrift=1 + max(0, 1 - status.gold / RESERVE),
            longest=min(affordable, LONGEST_SPRINT),
            haste=HASTE,
        )

    @property
    def _spite(self) -> float:
        return SPITE / max(1, len(self._scout.rivals))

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
        others = [r.field for r in scout.rivals.values() if r is not threat and r.field is not None]
        worth = self._outlook.worth(
            np.append(fields, scout.pots[0]), [scout.pots[0], *others], self._new_races
        )
        return FORESIGHT * (round_ < params.rounds - 1) * (worth[:-1] - worth[-1])

    def _tie(self, status: Status, threat: Rival | None) -> float:
        """A dead heat is repeated until one robot is too weak to move, so the healthier wins."""
        if not (threat and threat.in_sight):
            return 0.4
        lead = status.health - threat.health
        return 0.7 if lead > 5 else 0.4 if lead > -10 else 0


def _trend(status: Status, timer: int, rounds: int) -> list[int]:
    params = status.params
    shrinks = [params.goldDecrease and timer - n <= params.goldDecreaseTime for n in range(rounds)]
    return [-1 if shrinking else 1 for shrinking in shrinks]
