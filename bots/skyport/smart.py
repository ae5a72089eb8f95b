"""Tries every sensible turn, and weighs its points against its upgrades and the return fire."""

import random
from collections.abc import Iterator

from arena.games.skyport.bot import (
    DAMAGE,
    DIRECTIONS,
    PRICE,
    RESOURCE,
    SPLASH,
    Action,
    Attack,
    Bot,
    Hex,
    Mine,
    Move,
    PlayerView,
    Situation,
    Upgrade,
    WeaponName,
    distance,
    find,
    neighbours,
    paths,
    reach,
    with_bonus,
)

# What things are worth, in points.
UNIT = 7  # of a resource that a weapon still needs
UPGRADE = 12  # beyond the units that it costs
STEP = 1.5  # nearer to the next goal
CAUTION = 0.7  # for each point that the others could take in return
DEATH = 80  # the penalty, the killer's bonus and a lost turn

CHORES: list[Action] = [Mine(), *map(Upgrade, RESOURCE), *map(Move, DIRECTIONS)]

Post = tuple[Hex, WeaponName, int]  # where a weapon stands, and its level


class Smart(Bot):
    name = "smart"

    def loadout(self, tiles: tuple[str, ...]) -> tuple[WeaponName, WeaponName]:
        # Mining never changes where anything can go, so these hold for the whole game.
        self.tiles = tiles
        self.shots: dict[Post, dict[Hex, Attack]] = {}
        self.harms: dict[Post, dict[Hex, int]] = {}
        return "mortar", "droid"

    def act(self, situation: Situation) -> tuple[Action, ...]:
        steps = self.steps_to_goal(situation)
        threats = {one.seat: self.threat(one) for one in situation.players[1:] if one.health}
        # With more players, each is less likely to pick on this one.
        caution = CAUTION / max(1, len(threats))

        def promise(outcome: Situation) -> float:
            me = outcome.me
            alive = [one for one in outcome.players[1:] if one.health]
            danger = sum(threats[one.seat].get(me.position, 0) for one in alive)
            danger += DEATH * (danger >= me.health)
            kills = len(threats) - len(alive)
            points = me.score + me.health + DEATH / 2 * kills + arsenal(outcome)
            # The noise breaks ties, and so ends dances that would repeat for ever.
            return points - caution * danger - STEP * steps.get(me.position, 0) + random.random()

        return max(self.turns(situation), key=promise, default=situation).actions

    def turns(self, start: Situation) -> Iterator[Situation]:
        """Each way to walk, mine and upgrade that ends differently, and the attacks from there."""
        seen = set()
        queue = [start]
        for situation in queue:
            yield from (situation.after([attack]) for attack in self.attacks(situation))
            for action in CHORES:
                outcome = situation.after([action])
                key = outcome.me.position, outcome.tiles, *outcome.resources.values()
                if not outcome.errors and key not in seen:
                    seen.add(key)
                    yield outcome
                    if outcome.slots:
                        queue.append(outcome)

    def attacks(self, situation: Situation) -> Iterator[Attack]:
        """One for each way of sharing out the damage. Before any action also a miss, to wait."""
        me = situation.me
        aims = [a for one in situation.targets for a in (one.position, *neighbours(one.position))]
        for weapon, level in me.weapons.items():
            shots = self.shots_from((me.position, weapon, level))
            yield from {
                tuple(min(2, distance(aim, one.position)) for one in situation.players): shots[aim]
                for aim in (aims if situation.actions else shots)
                if aim in shots
            }.values()

    def steps_to_goal(self, situation: Situation) -> dict[Hex, int]:
        """From each hex to the nearest resource that is needed, or else to the nearest player."""
        weapons = situation.me.weapons
        needed = "".join(RESOURCE[weapon] for weapon in weapons if weapons[weapon] in PRICE)
        resources = set(find(situation.tiles, needed))
        goal = next((place for place in situation.paths() if place in resources), None)
        if goal is None:
            others = [one.position for one in situation.players[1:]]
            here = situation.me.position
            goal = min(others, key=lambda place: distance(here, place), default=here)
        return {place: len(way) for place, way in paths(self.tiles, goal).items()}

    def threat(self, player: PlayerView) -> dict[Hex, int]:
        """The most damage that this player could deal on each hex in its next turn."""
        worst: dict[Hex, int] = {}
        for place, way in paths(self.tiles, player.position, limit=2).items():
            for weapon, level in player.weapons.items():
                for hit, damage in self.harm_from((place, weapon, level)).items():
                    worst[hit] = max(worst.get(hit, 0), with_bonus(damage, 2 - len(way)))
        return worst

    def shots_from(self, post: Post) -> dict[Hex, Attack]:
        if post not in self.shots:
            self.shots[post] = reach(self.tiles, *post)
        return self.shots[post]

    def harm_from(self, post: Post) -> dict[Hex, int]:
        if post not in self.harms:
            (_, weapon, level), hits = post, self.shots_from(post)
            splashed = {near: SPLASH[weapon] for hit in hits for near in neighbours(hit)}
            self.harms[post] = splashed | dict.fromkeys(hits, DAMAGE[weapon][level])
        return self.harms[post]


def arsenal(situation: Situation) -> float:
    """What the upgrades so far, and the units saved for the next ones, are worth."""
    worth = 0
    for weapon, level in situation.me.weapons.items():
        spent = sum(price for bought, price in PRICE.items() if bought < level)
        units = min(spent + situation.resources[RESOURCE[weapon]], sum(PRICE.values()))
        worth += UNIT * units + UPGRADE * level
    return worth


players = [Smart()]
