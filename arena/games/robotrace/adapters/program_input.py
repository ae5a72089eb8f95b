"""Rebuilds a program's input from a replay: one file per call, or one stream if kept alive."""

from collections.abc import Iterable, Iterator

from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.model.messages import Briefing
from arena.games.robotrace.wire import yaml_records
from arena.transports.programs.command_line import framed


def transcribe(seat: ProgramSeat, steps: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    is_kept_alive = seat.program and seat.program.keep_alive
    for number, (command, record) in enumerate(_calls(steps)):
        if is_kept_alive:
            yield STREAM, framed(command, record)
        else:
            yield f"{number:07}-round{(number + 1) // 2}-{command}.yaml", record


def _calls(steps: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    for _, _, request, _ in steps:
        if isinstance(request, Briefing):
            updater = StatusKeeper(request)
            yield "reset", yaml_records.reset_record(*request.reset_arguments)
        elif request:
            yield "round_begin", yaml_records.round_begin_record(request.round)
            yield "move", yaml_records.move_record(updater.update(request))
