"""Rebuilds what a program read from its socket in a recorded match, from GAME_STARTED on."""

from collections.abc import Iterable, Iterator

from arena.core.dice import Dice
from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.games.roborally.formats.ai_jars import play_command
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.lobby.single_bot_lobby import GAME, wire_names
from arena.games.roborally.model.events import GameOver
from arena.games.roborally.model.messages import Briefing
from arena.games.roborally.wire.dialects import DIALECTS, JAR, Dialect
from arena.games.roborally.wire.event_encoder import EventEncoder
from arena.games.roborally.wire.lines import line
from arena.games.roborally.wire.seat_protocol import SeatProtocol


def transcribe(program_seat: ProgramSeat, steps: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    names, sent = _names(program_seat), bytearray()
    encoder = EventEncoder(_dialect(program_seat), names, encodes_leaving=True)
    # Recorded answers are already valid, so these dice are never used.
    protocol = SeatProtocol(encoder, program_seat.seat, Dice(0), lambda data: sent.extend(data))
    for _, news, request, reply in steps:
        if isinstance(request, Briefing):
            sent += encoder.start_lines(GAME, parse_scenario(request.scenario))
        protocol.tell(news)
        if news and isinstance(news[-1], GameOver):
            sent += b"".join(line("PLAYER_LEFT", name) for name in names)
        elif request and not isinstance(request, Briefing):
            protocol.ask(request)
            if protocol.open_prompt and reply and reply.answer is not None:
                protocol.choose(",".join(map(str, reply.answer)))
            protocol.take()
        yield STREAM, bytes(sent)
        sent.clear()


def _names(program_seat: ProgramSeat) -> list[str]:
    seat, final = program_seat.seat, program_seat.final_names
    # The result adds a number to equal names, but the program registered without that number.
    stem, _, number = final[seat].rpartition("-")
    own = stem if number.isdecimal() and stem in final[:seat] else final[seat]
    return wire_names(seat, own, program_seat.rivals)


def _dialect(program_seat: ProgramSeat) -> Dialect:
    if program_seat.program and play_command(program_seat.program):
        return JAR
    return DIALECTS[program_seat.settings.dialect]
