"""What a program read from its socket in a recorded match, from GAME_STARTED on."""

from collections.abc import Iterable, Iterator

from arena.core.dice import Dice
from arena.core.replay.program_input import STREAM, ProgramSeat
from arena.core.replay.verification import SeatStep
from arena.games.roborally.formats.ai_jars import play_command
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.lobby.single_bot_lobby import GAME, spoken_names
from arena.games.roborally.model.events import GameOver
from arena.games.roborally.model.messages import Briefing
from arena.games.roborally.wire.dialects import DIALECTS, JAR, Dialect
from arena.games.roborally.wire.event_encoder import Narrator
from arena.games.roborally.wire.lines import line
from arena.games.roborally.wire.seat_protocol import SeatProtocol


def transcribe(recipient: ProgramSeat, moments: Iterable[SeatStep]) -> Iterator[tuple[str, bytes]]:
    names, sent = _names(recipient), bytearray()
    narrator = Narrator(_dialect(recipient), names, tells_leaving=True)
    # Recorded answers are mended already, so these dice are never thrown.
    protocol = SeatProtocol(narrator, recipient.seat, Dice(0), lambda data: sent.extend(data))
    for _, news, request, reply in moments:
        if isinstance(request, Briefing):
            sent += narrator.opening(GAME, parse_scenario(request.scenario))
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


def _names(recipient: ProgramSeat) -> list[str]:
    seat, final = recipient.seat, recipient.final_names
    # It registered after the others were told its name, and the result numbers equal names.
    stem, _, number = final[seat].rpartition("-")
    own = stem if number.isdecimal() and stem in final[:seat] else final[seat]
    return spoken_names(seat, own, recipient.rivals)


def _dialect(recipient: ProgramSeat) -> Dialect:
    if recipient.program and play_command(recipient.program):
        return JAR
    return DIALECTS[recipient.settings.dialect]
