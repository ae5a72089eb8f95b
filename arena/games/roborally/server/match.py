"""Plays the game of one room as a match of the arena."""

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
from arena.games.roborally.lobby.game_room import Client, GameRoom, Timeouts
from arena.games.roborally.model.events import Event
from arena.games.roborally.model.messages import Briefing, Picks, Prompt
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.server.replay_dir import ReplayDir
from arena.games.roborally.server.text_replay import TextReplayWriter
from arena.games.roborally.wire.dialects import DIALECTS
from arena.games.roborally.wire.event_encoder import EventEncoder
from arena.games.roborally.wire.seat_protocol import SeatProtocol
from arena.transports.net.cli_hooks import SpectatorOutput
from arena.transports.net.server import LobbyTransport


class ServedMatch:
    def __init__(self, room: GameRoom, settings: RallySettings, wake: Callable[[], None]) -> None:
        """Give the members random seats, and tell them that the game has started."""
        if room.seed is not None:
            settings = dataclasses.replace(settings, deck_seed=room.seed)
        seed = draw_seed() if settings.deck_seed is None else settings.deck_seed & limits.SEED
        Dice(seed, "seats").shuffle(room.members)
        names = [member.name for member in room.members]
        encoders = {
            name: EventEncoder(dialect, names, encodes_leaving=False)
            for name, dialect in DIALECTS.items()
        }
        self._room = room
        self._wake = wake
        self._seats: dict[Client, tuple[int, _ClientPlayer]] = {}
        self._text_replay = TextReplayWriter(room, encoders[settings.dialect])
        seated_bots = []
        for seat, client in enumerate(room.members):
            encoder = encoders[client.dialect.name]
            client.send(encoder.start_lines(room.name, room.scenario))
            client.seat = SeatProtocol(encoder, seat, Dice(seed, "repairs", seat), client.send)
            player = _ClientPlayer(client.name, client.seat, room.timeouts)
            self._seats[client] = seat, player
            seated_bots.append(SeatedBot(one_line(client.program, limits.CAUSE_CHARS), 0, player))
        self._match = Match(BOX, settings, scenario_text(room.scenario), seed, seated_bots)
        room.on_answer, room.on_leave = wake, self._release

    def play(
        self, replays: ReplayDir, spectator_output: SpectatorOutput, password: str
    ) -> Task[Result | None]:
        """Play the match and return its result, or None if every player left.

        Spectators must give `password`, unless it is empty.
        """
        with contextlib.closing(replays.recorder()) as recorder:
            room = self._room
            result = yield from spectator_output.play(
                room.name, self._match, recorder, [self._text_replay], password
            )
            if not self._text_replay.ranking:
                return None
            statistics = self._text_replay.statistics(result)
            result.replay = replays.save(room.name, room.transcript, statistics, recorder)
            return result

    def _release(self, client: Client) -> None:
        seat, player = self._seats[client]
        player.is_listening = False
        if self._text_replay.is_racing(seat):
            player.drop(Fault("crash", f"it {client.connection.ended or 'left the game'}"))
            self._wake()


class _ClientPlayer(Player):
    """A client's seat. The lobby passes its answers to the protocol, and then wakes the match."""

    def __init__(self, name: str, protocol: SeatProtocol, timeouts: Timeouts) -> None:
        super().__init__(name, LobbyTransport())
        self._protocol = protocol
        self._timeouts = timeouts
        self.is_listening = True

    def introduce(self, names: Sequence[str]) -> None:
        """Do nothing, because the encoder already has the names that the clients registered."""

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
        # Wait before checking the clock. Otherwise a timeout of 0 would block other clients.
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
