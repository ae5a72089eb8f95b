"""The bot with which a tournament tests its grading rules. It stands still."""


class Idle:
    def move(self, status: object) -> list[object]:
        return []


players = [Idle()]
