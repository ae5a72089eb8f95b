"""The player for a program that speaks the text protocol under `arena run`."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from time import perf_counter

from arena.core.bots.kinds import Program
from arena.core.dice import Dice
from arena.core.errors import BotError
from arena.core.player import Player
from arena.core.tasks import Task
from arena.core.text import one_line
from arena.games.roborally.formats.ai_jars import play_command
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.lobby.single_bot_lobby import GAME, SingleBotLobby, wire_names
from arena.games.roborally.model import events
from arena.games.roborally.model.messages import Briefing, Picks, Prompt
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.wire.dialects import DIALECTS, JAR
from arena.games.roborally.wire.event_encoder import EventEncoder
from arena.games.roborally.wire.lines import line, split
from arena.games.roborally.wire.seat_protocol import SeatProtocol
from arena.transports.process.bot_clock import wait_for_bot
from arena.transports.process.timeouts import HangCounter, late, raise_if_late
from arena.transports.programs.tcp import TcpProgram
from arena.transports.workspace.seat_dir import SeatDir

# How long the arena waits for a program to take the next step in the lobby by itself.
_HINT_SECONDS = 0.5


class ProgramPlayer(Player):
    transport: TcpProgram

    def __init__(self, program: Program, seat_dir: SeatDir, settings: RallySettings) -> None:
        self._dialect = DIALECTS[settings.dialect]
        usual_port: int | None = self._dialect.port
        if command := play_command(program):
            program, self._dialect = dataclasses.replace(program, run=command), JAR
            usual_port = None
        placeholders = {"name": program.name, "game": GAME, "password": ""}
        super().__init__(program.name, TcpProgram(program, seat_dir, usual_port, placeholders))
        self._dice = Dice(seat_dir.seed, "repairs")
        self._answer_seconds = settings.timeout
        self._protocol: SeatProtocol | None = None  # once the game has started
        self._is_racing = True
        self._hangs = HangCounter()
        self._last_line = ""
        self._owed: str | None = None  # the kind of a prompt whose late answer may still come

    def introduce(self, names: Sequence[str]) -> None:
        self._names = names

    def tell(self, news: Sequence[events.Event]) -> Task[None]:
        yield from ()
        if not self._protocol:
            self._first_news = news
        elif not self.is_out and self._client.room:
            self._protocol.tell(news)
            for event in news:
                if isinstance(event, events.Arrived | events.WentOut) and event.seat == self._seat:
                    self._is_racing = False
            if news and isinstance(news[-1], events.GameOver):
                self._client.send(b"".join(line("PLAYER_LEFT", name) for name in self._wire_names))
                self.transport.hang_up()
            elif not _asks(news, self._seat):
                self._poll()

    def ask(self, request: Briefing | Prompt, seconds: float) -> Task[Picks | None]:
        if isinstance(request, Briefing):
            yield from self._enter_game(request, seconds)
            return None
        protocol, was_owed = self._protocol, self._owed
        assert protocol
        protocol.ask(request)
        yield from self._wait(lambda: not protocol.open_prompt, seconds)
        picks, fault = protocol.take()
        if fault:
            self.add_fault(fault)
        if picks is not None:
            self._owed = None  # it answers in order, so it has skipped that prompt
            return picks
        # If it had skipped the older prompt, the answer that was set aside was for this one.
        if was_owed == request.kind and not self._owed:
            raise late(seconds)
        self._owed = request.kind
        read_late = partial(self._serve, lambda: not self._owed)
        yield from raise_if_late(self.transport.process, read_late, seconds)
        detail = f"It was asked for {request.kind}. {self._describe_last_line()}"
        raise self._hangs.add(seconds, detail)

    def _enter_game(self, briefing: Briefing, seconds: float) -> Task[None]:
        """Lead the program through the lobby, from the greeting until the game has started."""
        assert self.transport.connection
        scenario, self._seat = parse_scenario(briefing.scenario), briefing.seat
        self._lobby = lobby = SingleBotLobby(self._dialect, scenario, self._answer_seconds)
        lobby.rivals = [name for seat, name in enumerate(self._names) if seat != self._seat]
        self._client = client = lobby.welcome(self.transport.connection)

        if not (yield from self._wait(lambda: bool(client.name), seconds)):
            raise self._start_timeout("register", seconds)
        self.rename(client.name)
        if not (yield from self._wait(lambda: bool(client.room), _HINT_SECONDS)):
            client.reply("GAME_CREATED", GAME)  # it may be waiting for somebody to create one
            if not (yield from self._wait(lambda: bool(client.room), seconds)):
                raise self._start_timeout("create or join a game", seconds)
        if client.role == "master":
            yield from self._wait(lambda: lobby.was_started, _HINT_SECONDS)

        lobby.room.is_running = True
        self._wire_names = wire_names(self._seat, client.name, lobby.rivals)
        encoder = EventEncoder(self._dialect, self._wire_names, encodes_leaving=True)
        client.send(encoder.start_lines(lobby.room.name, scenario))
        self._protocol = client.seat = SeatProtocol(encoder, self._seat, self._dice, client.send)
        self._protocol.tell(self._first_news)

    def _wait(self, is_done: Callable[[], bool], seconds: float) -> Task[bool | None]:
        return wait_for_bot(self.transport.process, partial(self._serve, is_done), seconds)

    def _serve(self, is_done: Callable[[], bool], deadline: float) -> Task[bool | None]:
        while not is_done():
            if perf_counter() >= deadline:
                return None
            self._handle_lines((yield from self.transport.receive(deadline)))
            if self._protocol and not self._client.room:
                raise BotError("crash", "it left the game")
        return True

    def _poll(self) -> None:
        """Handle the lines of a program that has no open prompt, and notice if it has left."""
        self._handle_lines(self.transport.poll())
        close_reason = self._client.connection.ended or (not self._client.room and "left the game")
        if close_reason and self._is_racing:
            self.drop(self.transport.crash_error(close_reason).fault)

    def _handle_lines(self, lines: list[bytes]) -> None:
        for parts in map(split, lines):
            if self._owed and [part.upper() for part in parts[:2]] == ["GAME_CHOICE", self._owed]:
                self._client.refuse("NOT_WAITING_FOR_THIS_CHOICE", self._owed)
                self._owed = None
            elif not self._client.connection.ended:
                self._lobby.on_line(self._client, parts)
            self._last_line = one_line(" | ".join(parts), 100)

    def _start_timeout(self, step: str, seconds: float) -> BotError:
        cause = f"did not {step} within {seconds:g} s (the setting start_timeout)"
        hint = f"The arena used the {self._dialect.name} dialect; --dialect changes that."
        return BotError("timeout", cause, f"{self._describe_last_line()}\n{hint}", final=True)

    def _describe_last_line(self) -> str:
        return (
            f"Its last line was: {self._last_line}" if self._last_line else "It has sent nothing."
        )


def _asks(news: Sequence[events.Event], seat: int) -> bool:
    last = news[-1] if news else None
    return isinstance(last, events.Asked) and any(q.seat == seat for q in last.questions)
