"""The bot with which a tournament tests its grading rules. It takes no actions."""


class Idle:
    def act(self, situation: object) -> list[object]:
        return []


players = [Idle()]
