"""The assignment's wrapper: a Python player that stands for a program in another language."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from arena.core.bots.kinds import Program
from arena.core.tasks import run_blocking
from arena.core.transport import Output
from arena.games.robotrace.course.game_utils import Direction, Status
from arena.games.robotrace.course.player_base import Player
from arena.games.robotrace.wire import records
from arena.games.robotrace.wire.order_checks import read_move
from arena.transports.process.child import Process
from arena.transports.programs.command_line import ProcessPerCall

__all__ = ["CommandPlayer"]

# The seat's own limit comes first. This one only ends a program under --in-process.
_SECONDS = 60.0


class CommandPlayer(Player):
    """`players = [CommandPlayer("./ada-RobotRace")]`, or `CommandPlayer("node", "bot.js")`."""

    def __init__(self, program: str, *arguments: str) -> None:
        self._command = (str(program), *map(str, arguments))
        self._moves: Any = []

    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        record = records.reset_record(player_id, max_players, width, height)
        self.player_name = records.read_name(self._call("reset", record))

    def round_begin(self, r: int) -> None:
        records.read_nothing(self._call("round_begin", records.round_begin_record(r)))

    def set_mines(self, status: Status) -> Any:
        """The program's one answer holds both lists."""
        self._moves = []  # in case the call fails
        self._moves, mines = records.read_lists(self._call("move", records.move_record(status)))
        return _translated(mines, records.read_mine)

    def move(self, status: Status) -> Any:
        return _translated(self._moves, _direction)

    def _call(self, command: str, record: bytes) -> bytes:
        transport = ProcessPerCall(Program("", "", Path.cwd(), self._command), _spawn)
        try:
            return run_blocking(transport.call(command, record, _SECONDS))
        finally:
            transport.close()
            sys.stderr.write(transport.output.take())


def _spawn(command: Sequence[str], output: Output) -> Process:
    return Process(command, output, Path.cwd())


def _direction(word: object) -> Direction | None:
    name = read_move(word)
    return Direction[name] if name else None


def _translated(given: Any, read: Callable[[object], object]) -> Any:
    """What cannot be read is passed on as it is, so that the fault quotes the program."""
    if not isinstance(given, list):
        return given
    return [entry if (value := read(entry)) is None else value for entry in given]
