"""The seat of a bot on a socket, whether it joined a server or the arena started it."""

from abc import abstractmethod
from collections.abc import Callable
from time import perf_counter

from arena.core.errors import BotError, Fault
from arena.core.player import Player
from arena.core.tasks import Task
from arena.core.transport import Transport
from arena.games.skyport.model.messages import Actions, Briefing, Loadout, Turn
from arena.games.skyport.wire.seat_protocol import SeatProtocol

MAX_SILENT_TURNS = 3  # in a row, after which a bot is no longer waited for
_SHORT_TURN_SECONDS = 0.01  # its turn time after that, which is enough for a quick bot
_BURST_SECONDS = 0.02  # for the rest of a late answer


def opening_pause(pause: float) -> float:
    """Return the pause before and after turn 0. It is longer, because bots are still starting."""
    return min(50 * pause, 0.5)


class SocketPlayer(Player):
    protocol: SeatProtocol

    def __init__(self, name: str, transport: Transport, *, full_turns: bool = False) -> None:
        super().__init__(name, transport)
        self._full_turns = full_turns
        self._silent_turns = 0
        self._seconds = 0.0  # of its last turn
        self._overdue_at = 0.0
        self._may_be_behind = False  # some of its turns passed without waiting for it

    @abstractmethod
    def wait(self, is_done: Callable[[], object], deadline: float) -> Task[None]:
        """Pass the bot's lines to the protocol until `is_done`, the deadline or a disconnect."""

    def wait_for_answer(self, is_done: Callable[[], object], seconds: float) -> Task[None]:
        """Like `wait`, for something that the bot owes within a time limit."""
        return self.wait(is_done, perf_counter() + seconds)

    def ask(self, request: Briefing | Turn, seconds: float) -> Task[Loadout | Actions | None]:
        answer: Loadout | Actions | None
        if isinstance(request, Briefing):
            answer = yield from self.ask_loadout(seconds)
        else:
            answer = yield from self._ask_actions(request, seconds)
        if not self.is_out and (error := self.protocol.pop_error()):
            self.add_fault(Fault("invalid", f"sent a bad message. {error}"))
        return answer

    def ask_loadout(self, seconds: float) -> Task[Loadout | None]:
        yield from self.wait_for_answer(lambda: self.protocol.loadout, seconds)
        if not self.protocol.loadout and not self.is_out:
            raise self.startup_error("loadout", seconds)
        return self.protocol.loadout

    def await_late_answer(self) -> Task[None]:
        """Wait for a late answer and discard it. Call this before the bot's own gamestate.

        Actions do not say which turn they are for. In skyport-logic, every turn takes the full
        time, so a late answer has one turn's time to arrive. This gives it the same time.
        """
        if not self.protocol.has_answered and perf_counter() < self._overdue_at:
            yield from self.wait(lambda: self.protocol.has_answered, self._overdue_at)
            yield from self.wait(lambda: False, perf_counter() + _BURST_SECONDS)
        elif self.protocol.has_answered and self._may_be_behind:
            yield from self._let_catch_up()

    def startup_error(self, missing: str, seconds: float) -> BotError:
        cause = f"sent no valid {missing} within {seconds:g} s (the setting start_timeout)"
        return BotError("timeout", cause, self.protocol.pop_error(), final=True)

    def _let_catch_up(self) -> Task[None]:
        """Discard old answers. A bot that was silent may now answer every gamestate it missed."""
        protocol, deadline = self.protocol, perf_counter() + MAX_SILENT_TURNS * self._seconds
        while protocol.has_answered and perf_counter() < deadline:
            protocol.has_answered = False
            yield from self.wait(lambda: protocol.has_answered, perf_counter() + self._seconds)
        self._may_be_behind, self._silent_turns = protocol.has_answered, 0

    def _ask_actions(self, turn: Turn, seconds: float) -> Task[Actions]:
        protocol, started, self._seconds = self.protocol, perf_counter(), seconds
        if protocol.has_answered:
            self._silent_turns = 0
        protocol.open_turn(turn)
        if self._full_turns:
            yield from self.wait(lambda: False, started + seconds)
        else:
            is_awaited = self._silent_turns < MAX_SILENT_TURNS
            if not is_awaited:
                short_turn = min(seconds, _SHORT_TURN_SECONDS)
                yield from self.wait(lambda: protocol.has_answered, started + short_turn)
                self._may_be_behind |= not protocol.has_answered
            if is_awaited or protocol.has_answered:
                yield from self.wait_for_answer(lambda: not protocol.turn, seconds)
            if is_awaited and not protocol.has_answered:
                self._overdue_at = perf_counter() + seconds
        if not protocol.has_answered and not self.is_out:
            self._silent_turns += 1
            cause = f"sent neither an action nor `done` within {seconds:g} s"
            self.add_fault(Fault("timeout", cause))
        return protocol.close_turn()
