"""Calls a Python bot the way APBC's simulator does."""

from collections.abc import Mapping
from typing import Any, ClassVar

from arena.core.errors import Fault
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.course.game_utils import Direction
from arena.games.robotrace.model.messages import MAX_MINES, MAX_MOVES, Briefing, Observation, Orders
from arena.games.robotrace.wire.order_checks import checked_list, read_field
from arena.games.robotrace.wire.variant_orders import extra_orders, read_extra
from arena.transports.python.driver import Driver
from arena.transports.python.tracebacks import describe


class CourseDriver(Driver):
    """If one of the bot's methods raises an exception, the other methods are still called."""

    request_type = Briefing | Observation
    modules: ClassVar[Mapping[str, str]] = {
        name: f"arena.games.robotrace.course.{name}"
        for name in ("game_utils", "player_base", "shortestpaths", "simulator")
    }
    package = "Game"
    decisions: ClassVar[tuple[str, ...]] = ("reset", "set_mines", "move")
    orders_type: ClassVar[type[Orders]] = Orders
    """A variant sets its subclass here. For each added field, the bot has a method of that name."""

    def __init_subclass__(cls) -> None:
        cls.decisions = (*CourseDriver.decisions, *extra_orders(cls.orders_type))

    def answer(self, request: Briefing | Observation) -> Orders | None:
        if isinstance(request, Briefing):
            self._reset(request)
            return None
        status = self._updater.update(request)
        bot, add_fault = self.bot, self._add_fault
        mines: Any = ()
        moves: Any = ()
        try:
            self._call_if_defined("round_begin", request.round)
        except Exception as error:
            self._handle_error(error)
        try:
            if (given := self._call_if_defined("set_mines", status)) is not _UNDEFINED:
                what, entry = "the result of set_mines", "a pair of integers"
                mines = checked_list(given, read_field, what, entry, MAX_MINES, add_fault)
        except Exception as error:
            self._handle_error(error)
        try:
            what, entry = "the result of move", "a Direction"
            moves = checked_list(bot.move(status), _read_move, what, entry, MAX_MOVES, add_fault)
        except Exception as error:
            self._handle_error(error)
        extras: dict[str, Any] = {}
        for name, field_type in extra_orders(self.orders_type).items():
            try:
                if (given := self._call_if_defined(name, status)) is not _UNDEFINED:
                    extras |= read_extra(name, given, field_type, add_fault)
            except Exception as error:
                self._handle_error(error)
        return self.orders_type(moves, mines, **extras)

    def _add_fault(self, fault: Fault) -> None:
        self.faults.append(fault)

    def _handle_error(self, error: Exception) -> None:
        self._add_fault(describe(error))

    def _reset(self, briefing: Briefing) -> None:
        self._updater = StatusKeeper(briefing)
        self.bot.player_modname = self.module_name
        self.bot.status = self._updater.status
        try:
            self._call_if_defined("reset", *briefing.reset_arguments)
        finally:
            self.name = str(getattr(self.bot, "player_name", None) or "")

    def _call_if_defined(self, name: str, *arguments: object) -> Any:
        method = getattr(self.bot, name, None)
        try:
            return method(*arguments) if method else _UNDEFINED
        except NotImplementedError:
            return _UNDEFINED


_UNDEFINED = object()


def _read_move(move: object) -> str | None:
    return move._name_ if type(move) is Direction else None
