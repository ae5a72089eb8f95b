"""A table's game as a match of the arena."""

import contextlib
import dataclasses
from collections.abc import Callable, Sequence
from time import perf_counter

from arena.core import limits
from arena.core.dice import Dice
from arena.core.errors import BotError, Fault
from arena.core.match import Match, SeatedBot, draw_seed
from arena.core.player import Player
from arena.core.results import Result
from arena.core.tasks import Task, Wait
from arena.core.text import one_line
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.scenario import scenario_text
from arena.games.roborally.lobby.game_room import Client, Table, Timeouts
from arena.games.roborally.model.events import Event
from arena.games.roborally.model.messages import Briefing, Picks, Prompt
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.server.replay_dir import Replays
from arena.games.roborally.server.text_replay import Chronicle
from arena.games.roborally.wire.dialects import DIALECTS
from arena.games.roborally.wire.event_encoder import Narrator
from arena.games.roborally.wire.seat_protocol import SeatProtocol
from arena.transports.net.cli_hooks import SpectatorOutput
from arena.transports.net.server import LobbyTransport


class ServedMatch:
    def __init__(self, table: Table, settings: RallySettings, wake: Callable[[], None]) -> None:
        """Shuffles the members into their seats, and tells them that the game has started."""
        if table.seed is not None:
            settings = dataclasses.replace(settings, deck_seed=table.seed)
        seed = draw_seed() if settings.deck_seed is None else settings.deck_seed & limits.SEED
        Dice(seed, "seats").shuffle(table.members)
        names = [member.name for member in table.members]
        narrators = {
            name: Narrator(dialect, names, tells_leaving=False)
            for name, dialect in DIALECTS.items()
        }
        self._table = table
        self._nudge = wake
        self._seats: dict[Client, tuple[int, _Member]] = {}
        self._chronicle = Chronicle(table, narrators[settings.dialect])
        seated_bots = []
        for seat, client in enumerate(table.members):
            narrator = narrators[client.dialect.name]
            client.send(narrator.opening(table.name, table.scenario))
            client.seat = SeatProtocol(narrator, seat, Dice(seed, "repairs", seat), client.send)
            player = _Member(client.name, client.seat, table.timeouts)
            self._seats[client] = seat, player
            seated_bots.append(SeatedBot(one_line(client.program, limits.CAUSE_CHARS), 0, player))
        self._match = Match(BOX, settings, scenario_text(table.scenario), seed, seated_bots)
        table.on_answer, table.on_leave = wake, self._release

    def play(self, replays: Replays, spectator_output: SpectatorOutput) -> Task[Result | None]:
        """The result, unless everybody walked out."""
        with contextlib.closing(replays.recorder()) as recorder:
            table = self._table
            result = yield from spectator_output.play(
                table.name, self._match, recorder, [self._chronicle]
            )
            if not self._chronicle.ranking:
                return None
            statistics = self._chronicle.statistics(result)
            result.replay = replays.save(table.name, table.transcript, statistics, recorder)
            return result

    def _release(self, client: Client) -> None:
        seat, player = self._seats[client]
        player.is_listening = False
        if self._chronicle.is_racing(seat):
            player.drop(Fault("crash", f"it {client.connection.ended or 'left the game'}"))
            self._nudge()


class _Member(Player):
    """A client's seat. The lobby hands its answers to the protocol, and then nudges the match."""

    def __init__(self, name: str, protocol: SeatProtocol, timeouts: Timeouts) -> None:
        super().__init__(name, LobbyTransport())
        self._protocol = protocol
        self._timeouts = timeouts
        self.is_listening = True

    def introduce(self, names: Sequence[str]) -> None:
        """The narrator knows them as they were registered."""

    def tell(self, news: Sequence[Event]) -> Task[None]:
        if self.is_listening:
            self._protocol.tell(news)
        yield from ()

    def ask(self, request: Briefing | Prompt, seconds: float) -> Task[Picks | None]:
        if isinstance(request, Briefing):
            return None
        protocol, seconds = self._protocol, self._timeouts.seconds(request.kind)
        protocol.ask(request)
        deadline = perf_counter() + seconds
        # It waits before it looks at the clock, or timeouts of 0 would let no other client in.
        while protocol.open_prompt:
            yield Wait(deadline)
            if perf_counter() >= deadline:
                break
        picks, fault = protocol.take()
        if fault:
            self.add_fault(fault)
        if picks is None and not self.is_out:
            raise BotError("timeout", f"no answer to {request.kind} within {seconds:g} s")
        return picks
