"""A Python player that calls a program in another language, as APBC's assignment suggests."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from arena.core.bots.kinds import Program
from arena.core.tasks import run_blocking
from arena.core.transport import Output
from arena.games.robotrace.course.game_utils import Direction, Status
from arena.games.robotrace.course.player_base import Player
from arena.games.robotrace.wire import yaml_records
from arena.games.robotrace.wire.order_checks import read_move
from arena.transports.process.child import Process
from arena.transports.programs.command_line import ProcessPerCall

__all__ = ["CommandPlayer"]

# In seconds. The match's own time limit normally ends a call first, except with --in-process.
_CALL_TIMEOUT = 60.0


class CommandPlayer(Player):
    """`players = [CommandPlayer("./ada-RobotRace")]`, or `CommandPlayer("node", "bot.js")`."""

    def __init__(self, program: str, *arguments: str) -> None:
        self._command = (str(program), *map(str, arguments))
        self._moves: Any = []

    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        record = yaml_records.reset_record(player_id, max_players, width, height)
        self.player_name = yaml_records.read_name(self._call("reset", record))

    def round_begin(self, r: int) -> None:
        yaml_records.check_round_begin_answer(
            self._call("round_begin", yaml_records.round_begin_record(r))
        )

    def set_mines(self, status: Status) -> Any:
        """Call the program's `move`, whose answer holds both the mines and the moves."""
        self._moves = []  # in case the call fails
        self._moves, mines = yaml_records.read_moves_and_mines(
            self._call("move", yaml_records.move_record(status))
        )
        return _convert_entries(mines, yaml_records.read_mine)

    def move(self, status: Status) -> Any:
        return _convert_entries(self._moves, _direction)

    def _call(self, command: str, record: bytes) -> bytes:
        transport = ProcessPerCall(Program("", "", Path.cwd(), self._command), _HereSpawner())
        try:
            return run_blocking(transport.call(command, record, _CALL_TIMEOUT))
        finally:
            transport.close()
            sys.stderr.write(transport.output.take())


class _HereSpawner:
    """The bot is already in its seat's folder, and in its sandbox if it has one."""

    def spawn(self, command: Sequence[str], output: Output, *, is_build: bool = False) -> Process:
        return Process(command, output, Path.cwd())


def _direction(word: object) -> Direction | None:
    name = read_move(word)
    return Direction[name] if name else None


def _convert_entries(given: Any, read: Callable[[object], object]) -> Any:
    """An invalid entry stays unchanged, so that the fault can quote what the program wrote."""
    if not isinstance(given, list):
        return given
    return [entry if (value := read(entry)) is None else value for entry in given]
