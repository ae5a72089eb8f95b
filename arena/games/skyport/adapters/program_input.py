"""What a program read from its socket in a recorded match."""

from collections.abc import Iterable, Iterator

from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.core.results import names_as_told
from arena.games.skyport.wire.client_messages import WELCOME
from arena.games.skyport.wire.event_encoder import Narrator


def transcribe(recipient: ProgramSeat, moments: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    seat = recipient.seat
    names = names_as_told(seat, recipient.first_names[seat], recipient.rivals)
    narrator = Narrator(names, recipient.settings.dialect)
    yield STREAM, WELCOME
    for _, news, _, _ in moments:
        if news.turn != 0:
            yield STREAM, narrator.outcome(news, seat)
        if news.turn is not None:
            yield STREAM, narrator.gamestate(news)
