"""The seat of a program that speaks the wire protocol, under `arena run`."""

from collections.abc import Callable, Sequence
from time import perf_counter

from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.results import names_for_program
from arena.core.tasks import Task
from arena.games.skyport.adapters.socket_player import SocketPlayer, opening_pause
from arena.games.skyport.model.events import News
from arena.games.skyport.model.messages import Actions, Briefing, Loadout, Turn
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.wire.client_messages import NAME_CHARS, PORT
from arena.games.skyport.wire.event_encoder import EventEncoder
from arena.games.skyport.wire.seat_protocol import SeatProtocol
from arena.transports.process.bot_clock import wait_for_bot
from arena.transports.programs.tcp import TcpProgram
from arena.transports.workspace.seat_dir import SeatDir


class ProgramPlayer(SocketPlayer):
    transport: TcpProgram

    def __init__(self, program: Program, seat_dir: SeatDir, settings: SkyportSettings) -> None:
        placeholders = {"name": program.name[:NAME_CHARS]}
        super().__init__(program.name, TcpProgram(program, seat_dir, PORT, placeholders))
        self._settings = settings

    def open(self, seconds: float) -> Task[None]:
        yield from self.transport.open(seconds)
        assert self.transport.connection
        self._connection = self.transport.connection
        self.protocol = SeatProtocol(self._connection.send)
        yield from self.wait_for_answer(lambda: self.protocol.name, seconds)
        if not self.protocol.name and not self.is_out:
            raise self.startup_error("handshake", seconds)
        self._connection.flush()
        self.rename(self.protocol.name)

    def introduce(self, names: Sequence[str]) -> None:
        self._names = list(names)

    def tell(self, news: News) -> Task[None]:
        if self.is_out:
            return
        if news.turn == 0:
            self._turn_0 = news  # sent with the briefing, which gives the seat
            return
        self._send(self._encoder.outcome(news, self._seat))
        if news.turn is None:
            self.transport.hang_up()
            return
        if news.order[0] == self._seat:
            yield from self.await_late_answer()
        yield from self._pause(self._settings.pause)
        self._send(self._encoder.gamestate(news))

    def ask(self, request: Briefing | Turn, seconds: float) -> Task[Loadout | Actions | None]:
        if isinstance(request, Briefing):
            yield from self._send_turn_0(request.seat)
        return (yield from super().ask(request, seconds))

    def wait(self, is_done: Callable[[], object], deadline: float) -> Task[None]:
        try:
            while not self.is_out and not is_done():
                for data in (yield from self.transport.receive(deadline)):
                    self.protocol.on_line(data)
                if perf_counter() >= deadline:
                    return
                if self.protocol.turn:
                    self._connection.acknowledge()
        except BotError as error:
            self.drop(error.fault)

    def wait_for_answer(self, is_done: Callable[[], object], seconds: float) -> Task[None]:
        def read(deadline: float) -> Task[bool | None]:
            yield from self.wait(is_done, deadline)
            return bool(self.is_out or is_done()) or None

        yield from wait_for_bot(self.transport.process, read, seconds)

    def _send_turn_0(self, seat: int) -> Task[None]:
        opponents = self._names[:seat] + self._names[seat + 1 :]
        names = names_for_program(seat, self.protocol.name, opponents)
        self._seat, self._encoder = seat, EventEncoder(names, self._settings.dialect)
        yield from self._pause(opening_pause(self._settings.pause))
        self._send(self._encoder.gamestate(self._turn_0))
        yield from self._pause(opening_pause(self._settings.pause))

    def _pause(self, seconds: float) -> Task[None]:
        return self.wait(lambda: False, perf_counter() + seconds)

    def _send(self, data: bytes) -> None:
        self._connection.send(data)
        self._connection.flush()
