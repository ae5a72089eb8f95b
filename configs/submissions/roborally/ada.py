"""Plays its cards as they were dealt."""

from arena.games.roborally.bot import Bot


class AsDealt(Bot):
    def program(self, situation):
        return list(situation.hand[: situation.picks])


players = [AsDealt()]
