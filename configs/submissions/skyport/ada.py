"""Stands still, and fires at whoever comes into range."""

from arena.games.skyport.bot import Bot, Laser


class Turret(Bot):
    def act(self, situation):
        shots = [shot for one in situation.targets for shot in situation.attacks(one.position)]
        return shots[:1] or [Laser("up")]


players = [Turret()]
