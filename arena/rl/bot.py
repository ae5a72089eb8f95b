"""Makes a trained policy into a bot for a file's list `players`."""

from collections.abc import Callable
from typing import Any, SupportsIndex

from arena.core.errors import BotError
from arena.rl.policy_seat import IllegalActionError, Observation, PolicySeat
from arena.transports.python.driver import Driver


class PolicyBot(Driver):
    """Plays `policy(observation) -> action`, with the observations and actions of `env(game)`."""

    decisions = ("policy",)

    def __init__(
        self, game: str, policy: Callable[[Observation], SupportsIndex], name: str = ""
    ) -> None:
        super().__init__(self, "")
        self.name = name
        self.policy = policy
        self._game = game
        self._seat = PolicySeat(game)

    def answer(self, request: Any) -> Any:
        seat = self._seat
        if not isinstance(request, seat.encoding.request_type):
            raise BotError("crash", f"this policy is for {self._game}, not for this game")
        seat.begin(request)
        while seat.needs_action:
            action = self.policy(seat.observation())
            try:
                seat.take(action)
            except IllegalActionError as error:
                raise BotError("invalid", str(error)) from None
        return seat.encoding.answer()
