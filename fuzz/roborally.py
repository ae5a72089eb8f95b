"""Fuzzes both sides of RoboRally's protocol without a socket. An input is one side's lines."""

from collections.abc import Iterator
from functools import cache
from typing import Any, cast

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.games.roborally.box import BOX
from arena.games.roborally.client.session import JoinOptions, RallySession
from arena.games.roborally.formats.scenario import Scenario, parse_scenario, scenario_text
from arena.games.roborally.lobby.base_lobby import Lobby
from arena.games.roborally.lobby.commands import COMMANDS
from arena.games.roborally.lobby.game_room import GameRoom, Timeouts
from arena.games.roborally.lobby.single_bot_lobby import SingleBotLobby
from arena.games.roborally.model.messages import Briefing, Prompt
from arena.games.roborally.wire.dialects import DIALECTS, Dialect
from arena.games.roborally.wire.event_encoder import EventEncoder
from arena.games.roborally.wire.lines import split
from arena.games.roborally.wire.seat_protocol import SeatProtocol
from arena.transports.net.connection import Connection
from fuzz.target import Target, as_sent

_NAMES = ("ada", "bob")
_HAND = Prompt("PROGRAMMING", 1, 2, ("NORTH", "EAST", "SOUTH"), (), (), ())
_LOBBY_LINES = (
    b"AWAITING_REGISTRATION\nINTRODUCTION_SUCCESSFUL\nREGISTRATION_SUCCESSFUL\n"
    b"GAMES | g\nPLAYER_JOINED | ada\nGAME_MASTER_STATUS_GRANTED | ada\nGAME | s | 2 | 4 | false\n"
)


class _FakeConnection:
    """The part of a `Connection` that a lobby uses."""

    def __init__(self) -> None:
        self.unsent = bytearray()
        self.send = self.unsent.extend
        self.ended: str | None = None

    def end(self, reason: str) -> None:
        self.ended = reason


class _Lobby(Lobby):
    def launch(self, room: GameRoom) -> None:
        encoder = EventEncoder(
            self.dialect, [one.name for one in room.members], encodes_leaving=False
        )
        for seat, member in enumerate(room.members):
            member.seat = SeatProtocol(encoder, seat, Dice(0), member.send)
            member.seat.ask(_HAND)


@cache
def _scenario() -> Scenario:
    return parse_scenario(BOX.maps["first-lap"].read_text("utf-8"))


def _feed_server(data: bytes) -> bool:
    """Two clients send the lines in turns, or one client sends them to a single-bot lobby."""
    sent = bytearray()
    for dialect in DIALECTS.values():
        shared = _Lobby(dialect, "Hello", {"s": _scenario()}, Timeouts())
        for lobby, count in ((shared, 2), (SingleBotLobby(dialect, _scenario(), 1), 1)):
            clients = [lobby.welcome(cast(Connection, _FakeConnection())) for _ in range(count)]
            for number, line in enumerate(data.split(b"\n")):
                if not (client := clients[number % count]).connection.ended:
                    lobby.on_line(client, split(line))
                if client.seat and (picks := client.seat.take()[0]):
                    assert len(set(picks) & {0, 1, 2}) == len(picks) == _HAND.picks
                if client.seat:
                    client.seat.ask(_HAND)
            for client in clients:
                lobby.disconnect(client, "Bye.")
                sent += client.connection.unsent
        assert not shared.rooms and not shared.players, "nothing is left behind"
    assert b"\x1b" not in sent and b"\0" not in sent, "what is passed on is harmless"
    return b"REGISTRATION_SUCCESSFUL" in sent


def _client_lines() -> list[bytes]:
    start = ["INTRODUCE | x", "INTRODUCE | y", "REGISTER | ada", "REGISTER | bob"]
    start += [
        "CREATE_GAME | s | g",
        "JOIN_GAME | g",
        "SET_TIMEOUTS | 1 | 2 | 3 | 4 | 5",
        "ECHO | a",
    ]
    start += ["START_GAME", "GAME_CHOICE | PROGRAMMING | 0,2", "GAME_CHOICE | PROGRAMMING | 1, 0"]
    commands = [name + " | g" * command.least for name, command in COMMANDS.items()]
    scripts = ([*start[:at], one, one, *start[at:]] for one in commands for at in (4, 10))
    return ["\n".join(script).encode() for script in scripts]


def _feed_client(data: bytes) -> bool:
    session = RallySession("ada", JoinOptions())
    for line in data.split(b"\n"):
        try:
            session.on_line(line)
        except (ConnectionError, InputError):
            return False
        while session.request is not None:
            if isinstance(request := as_sent(session.request, Briefing | Prompt), Briefing):
                parse_scenario(request.scenario)  # as the bot's driver will
            session.answer(None)
        if session.finished:
            return True
    return False


def _server_lines(dialect: Dialect) -> Iterator[bytes]:
    """The lines that the first seat receives in a short race."""
    state = BOX.start(BOX.game.settings_type(rounds=2), scenario_text(_scenario()), 2, 0)
    encoder, sent = EventEncoder(dialect, _NAMES, encodes_leaving=True), list[bytes]()
    protocol = SeatProtocol(encoder, 0, Dice(0), sent.append)
    yield _LOBBY_LINES + encoder.start_lines("g", _scenario())
    while True:
        protocol.tell(cast(Any, state.news()))
        if not (requests := state.requests()):
            break
        answers = dict.fromkeys(requests)
        if isinstance(prompt := requests.get(0), Prompt):
            protocol.ask(prompt)
            if protocol.open_prompt:
                protocol.choose(",".join(map(str, range(prompt.picks))))
            answers[0] = protocol.take()[0]
        state.play(answers)
    yield from sent


TARGETS = {
    "roborally-server": Target(_feed_server, _client_lines),
    "roborally-client": Target(
        _feed_client, lambda: [b"".join(_server_lines(dialect)) for dialect in DIALECTS.values()]
    ),
}
