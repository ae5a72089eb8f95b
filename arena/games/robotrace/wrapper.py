"""The assignment's wrapper: a Python player that stands for a program in another language."""

import sys
from collections.abc import Sequence
from pathlib import Path

from arena.core.bots import Program
from arena.core.errors import BotError, Fault
from arena.core.transport import Output
from arena.core.waiting import finish
from arena.games.robotrace import records
from arena.games.robotrace.course.game_utils import Direction, Status
from arena.games.robotrace.course.player_base import Player
from arena.games.robotrace.messages import Orders
from arena.transports.command import ProcessPerCall
from arena.transports.process import Process

__all__ = ["CommandPlayer"]

# The seat's own limit comes first. This one only ends a program under --in-process.
_SECONDS = 60.0


class CommandPlayer(Player):
    """`players = [CommandPlayer("./ada-RobotRace")]`, or `CommandPlayer("node", "bot.js")`."""

    def __init__(self, program: str, *arguments: str) -> None:
        self._command = (str(program), *map(str, arguments))
        self._orders = Orders()

    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        record = records.reset_record(player_id, max_players, width, height)
        self.player_name = records.read_name(self._call("reset", record))

    def round_begin(self, r: int) -> None:
        records.read_nothing(self._call("round_begin", records.round_begin_record(r)))

    def set_mines(self, status: Status) -> list[tuple[int, int] | None]:  # type: ignore[override]
        """The program's one answer holds both lists."""
        self._orders = Orders()
        faults: list[Fault] = []
        self._orders = records.read_orders(
            self._call("move", records.move_record(status)), faults.append
        )
        if faults and None not in (*self._orders.mines, *self._orders.moves):
            raise BotError("invalid", faults[0].cause)
        return list(self._orders.mines)

    def move(self, status: Status) -> list[Direction | None]:  # type: ignore[override]
        return [Direction[move] if move else None for move in self._orders.moves]

    def _call(self, command: str, record: bytes) -> bytes:
        transport = ProcessPerCall(Program("", "", Path.cwd(), self._command), _spawn)
        try:
            return finish(transport.call(command, record, _SECONDS))
        finally:
            transport.close()
            sys.stderr.write(transport.output.take())


def _spawn(command: Sequence[str], output: Output) -> Process:
    return Process(command, output, Path.cwd())
