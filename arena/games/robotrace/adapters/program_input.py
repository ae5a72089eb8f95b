"""What a program read in a recorded match: a file for each call, or its one stream."""

from collections.abc import Iterable, Iterator

from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.model.messages import Briefing
from arena.games.robotrace.wire import records
from arena.transports.programs.command_line import framed


def transcribe(recipient: ProgramSeat, moments: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    is_kept_alive = recipient.program and recipient.program.keep_alive
    for number, (command, record) in enumerate(_calls(moments)):
        if is_kept_alive:
            yield STREAM, framed(command, record)
        else:
            yield f"{number:07}-round{(number + 1) // 2}-{command}.yaml", record


def _calls(moments: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    for _, _, request, _ in moments:
        if isinstance(request, Briefing):
            keeper, size = StatusKeeper(request), (request.width, request.height)
            yield "reset", records.reset_record(request.me[0], request.robots, *size)
        elif request:
            yield "round_begin", records.round_begin_record(request.round)
            yield "move", records.move_record(keeper.update(request))
