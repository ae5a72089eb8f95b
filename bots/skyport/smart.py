"""Weighs each hex that it can walk to: what it can do there, against the return fire."""

import random
from collections.abc import Iterator

from arena.games.skyport.bot import (
    PRICE,
    RESOURCE,
    Action,
    Bot,
    Chart,
    Hex,
    Mine,
    Move,
    Situation,
    Upgrade,
    WeaponName,
    distance,
    find,
    tile_at,
    with_bonus,
)

# What things are worth, in points.
UNIT = 9  # of a resource that a weapon still needs
STEP = 1.5  # nearer to the goal
DEATH = 60  # the penalty and the killer's bonus
CAUTION = 0.6  # for each point that the others could take in return
PATIENCE = 0.8  # what is left of its caution after each turn with nothing to show


class Smart(Bot):
    name = "smart"

    def loadout(self, tiles: tuple[str, ...]) -> tuple[WeaponName, WeaponName]:
        self.chart = Chart(tiles)
        self.caution = CAUTION
        return "mortar", "droid"

    def act(self, situation: Situation) -> list[Action]:
        for weapon, level in situation.me.weapons.items():
            if level in PRICE and situation.resources[RESOURCE[weapon]] >= PRICE[level]:
                situation = situation.after([Upgrade(weapon)])
        me = situation.me
        needed = "".join(RESOURCE[weapon] for weapon in me.weapons if me.weapons[weapon] in PRICE)
        steps = self.chart.steps(self.goal(situation, needed))
        others = situation.players[1:]
        rivals = [(one.position, one.weapons.items()) for one in others if one.health]
        # With more players, each is less likely to pick on this one.
        caution = self.caution / max(1, len(rivals))

        def promise(option: tuple[float, Hex, list[Action]]) -> float:
            gain, place, _ = option
            danger = sum(self.chart.danger(at, weapons, place) for at, weapons in rivals)
            danger += DEATH * (danger >= me.health)
            # The noise breaks ties, and so ends dances that would repeat for ever.
            return gain - caution * danger - STEP * steps.get(place, 0) + random.random()

        gain, _, actions = max(self.options(situation, needed), key=promise)
        self.caution = CAUTION if gain > 0 else self.caution * PATIENCE
        return [*situation.actions, *actions]

    def options(
        self, situation: Situation, needed: str
    ) -> Iterator[tuple[float, Hex, list[Action]]]:
        """The ways to end the turn: what each gains, where it ends, and its actions."""
        me, targets = situation.me, situation.targets
        shots = self.chart.shots(me.position, "mortar", 1).values()
        misses: list[Action] = [shot.attack for shot in shots if not shot.recoil]
        yield -DEATH, me.position, misses[:1]  # if it is shut in, a miss is better than idling
        for place, way in situation.paths(situation.slots).items():
            walk: list[Action] = [*map(Move, way)]
            spare = situation.slots - len(way)
            if walk:
                yield 0, place, walk
            if not spare:
                continue
            if str(tile_at(situation.tiles, place)) in needed:
                yield UNIT * min(2, spare), place, [*walk, *[Mine()] * min(2, spare)]
            for target in targets:
                for weapon in me.weapons.items():
                    if shot := self.chart.shots(place, *weapon).get(target.position):
                        damage = with_bonus(shot.damage, spare - 1)
                        gain = damage + DEATH * (damage >= target.health) - 2 * shot.recoil
                        yield gain, place, [*walk, shot.attack]

    def goal(self, situation: Situation, needed: str) -> Hex:
        """The nearest resource that is needed, or else the nearest player."""
        here = situation.me.position
        steps = self.chart.steps(here)
        if resources := [place for place in find(situation.tiles, needed) if place in steps]:
            return min(resources, key=steps.__getitem__)
        others = [one.position for one in situation.players[1:]]
        return min(others, key=lambda place: distance(here, place), default=here)


players = [Smart()]
