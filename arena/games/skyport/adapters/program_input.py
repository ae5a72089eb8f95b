"""What a program read from its socket in a recorded match."""

from collections.abc import Iterable, Iterator

from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.core.results import names_for_program
from arena.games.skyport.wire.client_messages import WELCOME
from arena.games.skyport.wire.event_encoder import EventEncoder


def transcribe(program: ProgramSeat, steps: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    seat = program.seat
    names = names_for_program(seat, program.first_names[seat], program.rivals)
    encoder = EventEncoder(names, program.settings.dialect)
    yield STREAM, WELCOME
    for _, news, _, _ in steps:
        if news.turn != 0:
            yield STREAM, encoder.outcome(news, seat)
        if news.turn is not None:
            yield STREAM, encoder.gamestate(news)
