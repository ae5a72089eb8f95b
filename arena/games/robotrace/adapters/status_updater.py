"""Updates a bot's `Status`, which is the same object for the whole match."""

from arena.games.robotrace.course.game_utils import GameParameters, Map, Status
from arena.games.robotrace.model.messages import Briefing, Observation, RobotView


class StatusKeeper:
    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self.status = _status(briefing.me)
        self.status.params = GameParameters()
        vars(self.status.params).update(briefing.params)

    def update(self, seen: Observation) -> Status:
        status, briefing = self.status, self._briefing
        status.player, status.x, status.y, status.health, status.gold = seen.me
        status.map = Map(briefing.width, briefing.height)
        status.map._observation = seen
        status.goldPots = {(x, y): amount for x, y, amount in seen.pots}
        status.goldPotRemainingRounds = seen.pot_timer
        others: list[Status | None] = [None] * briefing.robots
        for other in seen.others:
            others[other[0]] = _status(other)
        status.others = others
        if seen.after_moves:
            status.afterMoves = _status(seen.after_moves)
        return status


def _status(view: RobotView) -> Status:
    player, x, y, health, gold = view
    return Status(player, x=x, y=y, health=health, gold=gold)
