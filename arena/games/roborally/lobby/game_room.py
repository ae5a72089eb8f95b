"""The lobby's clients, and the rooms in which they gather for a game."""

import re
from collections.abc import Callable
from typing import NamedTuple, get_args

from arena.core import limits
from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.lobby.commands import Role
from arena.games.roborally.model.messages import PromptKind
from arena.games.roborally.wire.dialects import Dialect
from arena.games.roborally.wire.lines import line, list_line
from arena.games.roborally.wire.seat_protocol import SeatProtocol
from arena.transports.net.connection import Connection

GAME_NAME_CHARS = 100
_LOBBY_LINES = 1000  # the most lobby lines that a replay keeps beside those of the game
_MAX_BACKLOG_BYTES = limits.UNSENT_BYTES - limits.MB
_PARENT_DIR = re.compile(r"(^|[/\\])\.\.($|[/\\])")


def is_valid_name(name: str, limit: int) -> bool:
    """A prompt kind is not a valid name, as lines about that player would look like prompts."""
    is_reserved = name in get_args(PromptKind)
    return 0 < len(name) <= limit and not _PARENT_DIR.search(name) and not is_reserved


class Client:
    def __init__(self, connection: Connection, dialect: Dialect) -> None:
        self.connection = connection
        self.dialect = dialect
        self.role: Role = "connected"
        self.program = ""  # the name of its software, as it introduced itself
        self.name = ""  # once registered
        self.room: GameRoom | None = None
        self.seat: SeatProtocol | None = None  # while its game runs
        self.wrong_passwords = 0

    def send(self, data: bytes) -> None:
        self.connection.send(data)

    def reply(self, *parts: object) -> None:
        self.send(line(*parts))

    def refuse(self, error: str, subject: str) -> None:
        self.send(self.dialect.error(error, subject))

    def notify(self, data: bytes, *, documented: bool = True) -> None:
        """Tell this client what another one did. That must never disconnect this client."""
        if (documented or self.dialect.is_jar) and len(self.connection.unsent) < _MAX_BACKLOG_BYTES:
            self.send(data)


class Timeouts(NamedTuple):
    """Time limits in milliseconds, with the names and the order that the protocol uses."""

    announce_power_down: int = 60_000
    programming: int = 300_000
    remain_powered_down: int = 60_000
    spawn_direction: int = 1000
    spawn_tile: int = 60_000

    @classmethod
    def all_of(cls, seconds: float) -> "Timeouts":
        return cls(*[round(1000 * seconds)] * len(cls._fields))

    def seconds(self, kind: PromptKind) -> float:
        # magross/RoboRally's server swaps the last two, so a client may mean either one.
        if kind.startswith("SPAWN"):
            return max(self.spawn_direction, self.spawn_tile) / 1000
        return self[self._fields.index(kind.lower())] / 1000

    def message(self) -> bytes:
        labelled = (f"{name.upper()}={value}" for name, value in self._asdict().items())
        return list_line(labelled, "TIMEOUTS")


class GameRoom:
    """A game as the lobby sees it, from its creation until its last member has left."""

    def __init__(self, name: str, scenario: Scenario, seed: int | None, timeouts: Timeouts) -> None:
        self.name = name
        self.scenario = scenario
        self.seed = seed
        self.timeouts = timeouts
        self.members: list[Client] = []  # in the order of joining, later in seat order
        self.is_running = False
        self.transcript = bytearray()
        self._lobby_lines = 0
        self.on_answer: Callable[[], None] = lambda: None
        self.on_leave: Callable[[Client], None] = lambda _: None

    @property
    def free_seats(self) -> int:
        return 0 if self.is_running else self.scenario.max_players - len(self.members)

    def broadcast(self, data: bytes, *, documented: bool = True) -> None:
        for member in self.members:
            member.notify(data, documented=documented)
        if self._lobby_lines < _LOBBY_LINES:
            self._lobby_lines += 1
            self.transcript += data

    def send_timeouts(self, asker: Client) -> None:
        self.broadcast(self.timeouts.message(), documented=False)
        if not asker.dialect.is_jar:
            asker.send(self.timeouts.message())

    def join(self, client: Client) -> None:
        client.room, client.role = self, "member"
        self.members.append(client)
        self.broadcast(line("PLAYER_JOINED", client.name))

    def leave(self, client: Client) -> None:
        self.members.remove(client)
        if client.seat:
            client.seat.leave()
        if client.role == "master" and self.members and not self.is_running:
            new_master = self.members[0]
            new_master.role = "master"
            self.broadcast(line("GAME_MASTER_STATUS_GRANTED", new_master.name), documented=False)
        client.room, client.seat, client.role = None, None, "idle"
        client.reply("PLAYER_LEFT", client.name)
        self.broadcast(line("PLAYER_LEFT", client.name))
        self.on_leave(client)
