"""The bot with which a tournament tests its grading rules. It plays its cards as dealt."""

from arena.games.roborally.bot import Card, Situation


class Idle:
    def program(self, situation: Situation) -> list[Card]:
        return list(situation.hand[: situation.picks])


players = [Idle()]
