"""Fills one slot at a time: shoot, upgrade, mine, or walk. It never thinks of the return fire."""

from arena.games.skyport.bot import (
    PRICE,
    RESOURCE,
    Action,
    Bot,
    Laser,
    Mine,
    Move,
    Situation,
    Upgrade,
    distance,
    tile_at,
)


class Greedy(Bot):
    name = "greedy"

    def act(self, situation: Situation) -> tuple[Action, ...]:
        while situation.slots:
            situation = situation.after([self.choose(situation)])
        return situation.actions

    def choose(self, situation: Situation) -> Action:
        me, tiles = situation.me, situation.tiles
        for target in situation.targets:
            for attack in situation.attacks(target.position):
                if situation.after([attack]).me.health == me.health:  # clear of the splash
                    return attack

        wanted = set()
        for weapon, level in me.weapons.items():
            if level in PRICE:
                if situation.resources[RESOURCE[weapon]] >= PRICE[level]:
                    return Upgrade(weapon)
                wanted.add(RESOURCE[weapon])

        ways = situation.paths()
        for place, way in ways.items():
            if tile_at(tiles, place) in wanted:
                return Move(way[0]) if way else Mine()

        # Nothing is left to mine, so it goes to where its mortar reaches somebody.
        for place, way in ways.items():
            if way and any(distance(place, one.position) == 2 for one in situation.players[1:]):
                return Move(way[0])
        return Laser("up")  # any valid action avoids the penalty for idling


players = [Greedy()]
