"""The lobby of `arena serve`. It plays games, keeps replays, summons AIs and has admin commands."""

import dataclasses
import weakref
from collections.abc import Callable, Mapping

from arena.core import limits
from arena.core.results import Result
from arena.core.tasks import Task
from arena.core.text import counted
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.lobby.base_lobby import Lobby, check_password, room_of
from arena.games.roborally.lobby.game_room import Client, GameRoom, Timeouts, is_valid_name
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.server.ai_registry import AiRegistry
from arena.games.roborally.server.match import ServedMatch
from arena.games.roborally.server.replay_dir import ReplayDir
from arena.games.roborally.wire.dialects import DIALECTS, JAR
from arena.games.roborally.wire.lines import line, list_line
from arena.transports.net.cli_hooks import SpectatorOutput
from arena.transports.net.server import Server


@dataclasses.dataclass(frozen=True, kw_only=True)
class ServerConfig:
    """The options that the server was started with."""

    settings: RallySettings
    greeting: str
    scenarios: Mapping[str, Scenario]
    timeouts: Timeouts
    password: str = dataclasses.field(repr=False)
    admin_password: str = dataclasses.field(repr=False)


class ServerLobby(Lobby):
    def __init__(
        self,
        config: ServerConfig,
        server: Server,
        replays: ReplayDir,
        ai_registry: AiRegistry,
        spectator_output: SpectatorOutput,
        say: Callable[[str], None],
    ) -> None:
        dialect = DIALECTS[config.settings.dialect]
        super().__init__(
            dialect, config.greeting, config.scenarios, config.timeouts, config.password
        )
        self._config = config
        self._server = server
        self._replays = replays
        self._ai_registry = ai_registry
        self._spectator_output = spectator_output
        self._say = say
        self.clients: set[Client] = set()
        self._is_closed = False
        self._game_passwords = weakref.WeakKeyDictionary[GameRoom, str]()  # for spectators

    def close(self, reason: str = "Server terminated.") -> None:
        """Close the lobby. Games that are still running end without a result."""
        self._is_closed = True
        for client in self.clients:
            client.reply("CONNECTION_CLOSED", reason)
        self._server.stop()

    def disconnect(self, client: Client, reason: str, notice: bytes | None = None) -> None:
        self.clients.discard(client)
        self._ai_registry.connected.discard(client)
        if not self._is_closed:
            super().disconnect(client, reason, notice)

    # Games

    def create_game(
        self, client: Client, scenario: str, game: str, seed: str = "", password: str = ""
    ) -> None:
        is_new = game not in self.rooms
        super().create_game(client, scenario, game, seed)
        if is_new and (room := self.rooms.get(game)):
            self._game_passwords[room] = password

    def launch(self, room: GameRoom) -> None:
        def play() -> Task[None]:
            try:
                match = ServedMatch(room, self._config.settings, task.wake)
                password = self._game_passwords[room]
                result = yield from match.play(self._replays, self._spectator_output, password)
            finally:
                room.on_leave = lambda _: None
                while room.members and not self._is_closed:
                    self.leave_game(room.members[0])
            self._say(f"{room.name}: {_summary(result) if result else 'abandoned.'}")

        task = self._server.start(play())
        task.wake()

    def list_replays(self, client: Client) -> None:
        client.send(list_line(self._replays.names(), "REPLAYS"))

    def get_replay(self, client: Client, name: str) -> None:
        if (text := self._replays.read(name)) is None:
            super().get_replay(client, name)
        else:
            client.reply(client.dialect.replay_data, text)

    # AIs. Each is summoned for one game, and is disconnected when it is no longer in that game.

    def list_summonable_ais(self, client: Client) -> None:
        # Clients of the jar dialect read this list as the contents of the AI folder.
        unlisted = BOX.bots if client.dialect.is_jar else {}
        client.send(list_line(sorted(self._ai_registry.ais.keys() - unlisted.keys()), "AIS"))

    def summon_ai(self, client: Client, profile: str, name: str) -> None:
        self.assign_ai(client, profile, name, room_of(client).name)

    def assign_ai(self, client: Client, profile: str, name: str, game: str) -> None:
        ai_registry = self._ai_registry
        if profile not in ai_registry.ais:
            client.refuse("AI_NOT_FOUND", profile)
        elif room := self.find_room(client, game):
            is_taken = name in self.players or ai_registry.is_expected(name)
            if is_taken or not is_valid_name(name, limits.NAME_CHARS):
                client.refuse("NAME_ALREADY_IN_USE", name)
            elif ai_registry.has_room(room):
                ai_registry.summon(ai_registry.ais[profile], name, room)
            else:
                client.refuse("JOINING_FAILED", game)

    def register(self, client: Client, name: str) -> None:
        if (ai := self._ai_registry.identify(client, name)) and ai.speaks_jar:
            client.dialect = JAR
        super().register(client, name)

    def join_game(self, client: Client, game: str) -> None:
        super().join_game(client, game)
        if not client.room:
            self._disconnect_if_ai(client)

    def leave_game(self, client: Client) -> None:
        room, could_start = room_of(client), client.role == "master"
        super().leave_game(client)
        self._disconnect_if_ai(client)
        if could_start and not room.is_running and self._ai_registry.connected >= {*room.members}:
            while room.members:
                self.leave_game(room.members[-1])

    def _disconnect_if_ai(self, client: Client) -> None:
        if client in self._ai_registry.connected:
            self.disconnect(client, "Your game is over.")

    # Admins

    def request_admin_privileges(self, client: Client, password: str) -> None:
        expected = self._config.admin_password
        if expected and check_password(client, password, expected):
            client.role = "admin"
            client.reply("ADMIN_PRIVILEGES_GRANTED")
        else:
            super().request_admin_privileges(client, password)

    def set_up_game(
        self, client: Client, scenario: str, game: str, seed: str = "", password: str = ""
    ) -> None:
        if room := self.add_room(client, scenario, game, seed):
            self._game_passwords[room] = password
            self.broadcast(line("GAME_CREATED", game))

    def launch_game(self, client: Client, game: str) -> None:
        if room := self.find_room(client, game):
            if room.members:
                self.start_room(client, room)
            else:
                client.refuse("MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE", "LAUNCH_GAME")

    def kick_player(self, client: Client, name: str, reason: str = "Kicked by admin.") -> None:
        if player := self.find_player(client, name):
            notice = line("PLAYER_KICKED", name, reason)
            self.disconnect(player, reason, notice)
            if not client.dialect.is_jar:
                client.send(notice)

    def terminate_server(self, client: Client, *reason: str) -> None:
        self.close(*reason)


def _summary(result: Result) -> str:
    ranked = sorted(result.players, key=lambda player: player.rank)
    places = ", ".join(f"{player.rank}. {player.name}" for player in ranked)
    replay = f" Replay: {result.replay}" if result.replay else ""
    return f"{places} after {counted(result.rounds, 'turn')}.{replay}"
