"""Searches whole turns: all of its own, and for the best of them the exchange of fire to follow."""

import heapq
import random
from collections.abc import Iterator
from typing import NamedTuple

from tactics.duel import HEALTH, KILL, Duel, Duellist, worth
from tactics.supplies import Supplies
from tactics.turns import Errand, errands

from arena.games.skyport.bot import (
    Action,
    Bot,
    Chart,
    Hex,
    Laser,
    Situation,
    WeaponName,
    distance,
    find,
    is_enterable,
    with_bonus,
)

WAIT = (Laser("up"),)  # any valid action avoids the penalty for idling
SHORTLIST = 6  # turns whose sequel is searched
DEPTH = 2  # turns after its own: the reply, and its answer to that
CLOSER = 0.4  # points for a step towards the prey, once nothing is left to mine
PATIENCE = 0.93  # what is left of its caution after each turn that it trails without a hit


class Plan(NamedTuple):
    gain: float  # before anybody replies
    actions: tuple[Action, ...]
    me: Duellist
    rivals: list[Duellist]  # who can reply


class Champion(Bot):
    name = "champion"

    def loadout(self, tiles: tuple[str, ...]) -> tuple[WeaponName, WeaponName]:
        self.chart = Chart(tiles)
        self.duel = Duel(self.chart)
        self.mined: set[Hex] = set()
        self.spawns: dict[int, Hex] = {}
        self.score = 0
        self.caution = 1.0
        return "laser", "droid"  # the longest range, and the hardest hit

    def act(self, situation: Situation) -> tuple[Action, ...]:
        self.observe(situation)
        plans = self.plans(situation)
        shortlist = heapq.nlargest(SHORTLIST, plans, key=lambda plan: self.judge(plan[0], 0))
        if not shortlist:
            return WAIT  # it is shut in on its spawn
        plan, errand = max(shortlist, key=lambda plan: self.judge(plan[0], DEPTH))
        self.mined.update(errand.dug)
        return plan.actions

    def observe(self, situation: Situation) -> None:
        for player in situation.players:
            if not is_enterable(situation.tiles, player.position):
                self.spawns[player.seat] = player.position
        # A stand-off suits only the leader, so anybody else grows bolder while it lasts.
        score = situation.me.score
        is_content = score > self.score or all(score > one.score for one in situation.players[1:])
        self.caution = 1.0 if is_content else self.caution * PATIENCE
        self.score = score

    def judge(self, plan: Plan, depth: int) -> float:
        """With more rivals, each is less likely to pick on this one."""
        loss = sum([self.duel.value(rival, plan.me, depth) for rival in plan.rivals])
        return plan.gain - self.caution * loss / max(1, len(plan.rivals))

    def plans(self, situation: Situation) -> Iterator[tuple[Plan, Errand]]:
        me, rivals = situation.me, self.rivals(situation)
        supplies = Supplies(situation, self.chart, self.mined)
        prey = min(rivals, key=lambda rival: distance(rival.place, me.position), default=None)
        chase = self.chart.steps(prey.place) if prey and not supplies.left else {}
        for errand in errands(situation, supplies.left):
            if not is_enterable(situation.tiles, errand.place):
                continue  # staying on the spawn costs points, and nobody fires from there
            # The noise breaks ties, and so ends dances that would repeat for ever.
            gain = supplies.worth(errand) - CLOSER * chase.get(errand.place, 0)
            gain += random.random() / 2
            plan = Plan(
                gain, errand.actions, Duellist(errand.place, errand.arms, me.health), rivals
            )
            yield (plan if errand.actions else plan._replace(actions=WAIT)), errand
            if spare := situation.slots - len(errand.actions):
                for attack in self.attacks(plan, spare - 1, situation):
                    yield attack, errand

    def attacks(self, plan: Plan, unused: int, situation: Situation) -> Iterator[Plan]:
        """The plan with each attack that could end it."""
        me = plan.me
        for target in situation.targets:
            for weapon in me.arms:
                if not (shot := self.chart.shots(me.place, *weapon).get(target.position)):
                    continue
                damage, recoil = with_bonus(shot.damage, unused), with_bonus(shot.recoil, unused)
                gain = worth(damage, target.health) - HEALTH * recoil
                if recoil >= me.health:
                    gain -= 2 * KILL
                rivals = [
                    one._replace(health=one.health - damage)
                    if one.place == target.position
                    else one
                    for one in plan.rivals
                ]
                yield Plan(
                    plan.gain + gain,
                    (*plan.actions, shot.attack),
                    me._replace(health=max(1, me.health - recoil)),
                    [one for one in rivals if one.health > 0],
                )

    def rivals(self, situation: Situation) -> list[Duellist]:
        """The dead count as back on their spawns, which may have to be guessed."""
        rivals = []
        for one in situation.players[1:]:
            arms = tuple(one.weapons.items())
            if one.health:
                rivals.append(Duellist(one.position, arms, one.health))
                continue
            free = [at for at in find(situation.tiles, "S") if at not in self.spawns.values()]
            if spawn := self.spawns.get(one.seat) or (free[0] if len(free) == 1 else None):
                rivals.append(Duellist(spawn, arms, 100))
        return rivals


players = [Champion()]
