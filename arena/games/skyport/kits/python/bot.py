"""Walks to the nearest hex from which its laser can hit somebody, and fires."""

from collections.abc import Sequence
from pathlib import Path

from arena.games.skyport.bot import Action, Bot, Laser, Move, Situation, reach


class MyBot(Bot):
    def loadout(self, tiles):
        return "laser", "droid"

    def act(self, situation: Situation) -> Sequence[Action]:
        """Start here: up to three actions."""
        level = situation.me.weapons["laser"]
        ways = situation.paths()  # the nearest hexes come first
        for place, way in ways.items():
            shots = reach(situation.tiles, place, "laser", level)
            for target in situation.targets:
                if target.position in shots:
                    return [*map(Move, way), shots[target.position]][:3]
        # Nobody can be hit. Any valid action avoids the penalty for idling.
        return next(([Move(way[0])] for way in ways.values() if way), [Laser("up")])


players = [MyBot()]

if __name__ == "__main__":
    print("The arena starts this bot. To play a match, run:")
    print(f'arena run skyport --bots "{Path(__file__).parent}" random --view')
