"""Walks towards an opponent, and fires once it can."""

from arena.games.skyport.bot import Bot, Laser, Move, distance


class Hunter(Bot):
    def act(self, situation):
        shots = [shot for one in situation.targets for shot in situation.attacks(one.position)]
        if shots:
            return shots[:1]
        ways, prey = situation.paths(), situation.players[1].position
        place = min(ways, key=lambda place: abs(distance(place, prey) - 2))
        return [Move(direction) for direction in ways[place][:3]] or [Laser("up")]


players = [Hunter()]
