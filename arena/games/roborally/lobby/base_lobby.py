"""Answers the commands that need no clock, file or process."""

import hmac
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import get_args

from arena.core import limits
from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.lobby.commands import COMMANDS
from arena.games.roborally.lobby.game_room import (
    GAME_NAME_CHARS,
    Client,
    GameRoom,
    Timeouts,
    is_valid_name,
)
from arena.games.roborally.model.messages import PromptKind
from arena.games.roborally.wire.dialects import Dialect
from arena.games.roborally.wire.lines import integer, line, list_line
from arena.transports.net.connection import Connection

_VERSION = "1.2.1 (Turnier RC 2)"  # the version that magross/RoboRally's server reports
_PROMPT_KINDS = get_args(PromptKind)


class Lobby(ABC):
    """A lobby without replays, AIs or admins. A subclass says how a game is played."""

    def __init__(
        self,
        dialect: Dialect,
        greeting: str,
        scenarios: Mapping[str, Scenario],
        timeouts: Timeouts,
        password: str = "",
    ) -> None:
        self.dialect = dialect
        self.greeting = greeting
        self.scenarios = scenarios
        self.timeouts = timeouts
        self.password = password
        self.players: dict[str, Client] = {}
        self.rooms: dict[str, GameRoom] = {}

    @abstractmethod
    def launch(self, room: GameRoom) -> None:
        """Start the game. Give each member a `seat`, and call `leave_game` for each at the end."""

    def welcome(self, connection: Connection) -> Client:
        client = Client(connection, self.dialect)
        client.send(line("WELCOME", self.greeting) + line("AWAITING_REGISTRATION"))
        return client

    def on_line(self, client: Client, parts: Sequence[str]) -> None:
        """Handle one line, as `split` gives it."""
        is_jar = client.dialect.is_jar
        if not parts and is_jar:
            return client.reply("NO_MESSAGE")
        word, *parameters = parts or [""]
        if not (command := COMMANDS.get(word.upper())):
            return client.reply("UNKNOWN_MESSAGE", word.upper() if is_jar else word)
        if client.role not in command.roles:
            return client.refuse("MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE", word)
        least, most = command.least, (not is_jar and command.most_documented) or command.most
        if not least <= len(parameters) <= most:
            return client.reply("INCORRECT_NUMBER_OF_PARAMETERS", least, most, len(parameters))
        getattr(self, word.upper().lower())(client, *parameters)
        return None

    def disconnect(self, client: Client, reason: str, notice: bytes | None = None) -> None:
        """Remove a client, even if its connection has already ended. A second call does nothing."""
        if client.room:
            self.leave_game(client)
        client.reply("CONNECTION_CLOSED", reason)
        client.connection.end("was disconnected")
        if self.players.get(client.name) is client:
            del self.players[client.name]
            self.broadcast(notice or line("PLAYER_DISCONNECTED", client.name), documented=False)

    def broadcast(self, data: bytes, *, documented: bool = True) -> None:
        for player in self.players.values():
            player.notify(data, documented=documented)

    # Connecting and disconnecting

    def introduce(self, client: Client, program: str, password: str = "") -> None:
        if self.password and not check_password(client, password, self.password):
            client.reply("SERVER_ACCESS_DENIED")
        else:
            client.role, client.program = "introduced", program
            client.reply("INTRODUCTION_SUCCESSFUL")

    def register(self, client: Client, name: str) -> None:
        if name in self.players or not is_valid_name(name, limits.NAME_CHARS):
            client.refuse("NAME_ALREADY_IN_USE", name)
        else:
            client.role, client.name = "idle", name
            self.players[name] = client
            client.reply("REGISTRATION_SUCCESSFUL")
            self.broadcast(line("NEW_PLAYER", name), documented=False)

    def request_admin_privileges(self, client: Client, password: str) -> None:
        client.reply("ADMIN_PRIVILEGES_DENIED")

    def close_connection(self, client: Client) -> None:
        self.disconnect(client, "As requested by client.")

    # Requests for information

    def server_version(self, client: Client) -> None:
        client.reply("VERSION", _VERSION)

    def get_allowed_commands(self, client: Client) -> None:
        allowed = [name for name, command in COMMANDS.items() if client.role in command.roles]
        client.send(list_line(sorted(allowed), "ALLOWED_COMMANDS"))

    def list_players(self, client: Client) -> None:
        client.send(list_line(sorted(self.players), "PLAYERS"))

    def list_games(self, client: Client) -> None:
        client.send(list_line(sorted(self.rooms), "GAMES"))

    def list_scenarios(self, client: Client) -> None:
        client.send(list_line(sorted(self.scenarios), client.dialect.scenario_list))

    def list_replays(self, client: Client) -> None:
        client.send(list_line((), "REPLAYS"))

    def list_summonable_ais(self, client: Client) -> None:
        client.send(list_line((), "AIS"))

    def list_game_players(self, client: Client, game: str) -> None:
        if room := self.find_room(client, game):
            client.send(list_line(self.member_names(client, room), "GAME_PLAYERS"))

    def get_game(self, client: Client, game: str) -> None:
        if room := self.find_room(client, game):
            scenario, players = room.scenario, len(self.member_names(client, room))
            facts = (scenario.name, players, scenario.max_players, room.is_running)
            client.reply("GAME", *facts, *([game] if client.dialect.is_jar else []))

    def get_scenario(self, client: Client, name: str) -> None:
        if scenario := self.find_scenario(client, name):
            client.send(client.dialect.describe("SCENARIO", scenario))

    def get_replay(self, client: Client, name: str) -> None:
        client.reply("REPLAY_NOT_FOUND", "" if client.dialect.is_jar else name)

    def member_names(self, client: Client, room: GameRoom) -> list[str]:
        return [member.name for member in room.members]

    def find_room(self, client: Client, game: str) -> GameRoom | None:
        if game not in self.rooms:
            client.refuse("GAME_NOT_FOUND", game)
        return self.rooms.get(game)

    def find_scenario(self, client: Client, name: str) -> Scenario | None:
        if name not in self.scenarios:
            client.refuse("SCENARIO_NOT_FOUND", name)
        return self.scenarios.get(name)

    def find_player(self, client: Client, name: str) -> Client | None:
        if name not in self.players:
            client.refuse("PLAYER_NOT_FOUND", name)
        return self.players.get(name)

    # Chat

    def echo(self, client: Client, text: str) -> None:
        self.send_private_message(client, client.name, text)

    def send_private_message(self, client: Client, name: str, text: str) -> None:
        if receiver := self.find_player(client, name):
            message = line("PRIVATE_CHAT_MESSAGE", client.name, name, text)
            client.send(message)
            if receiver is not client:
                receiver.notify(message)

    def send_server_message(self, client: Client, text: str) -> None:
        self.broadcast(line("SERVER_CHAT_MESSAGE", client.name, text))

    def send_game_message(self, client: Client, text: str) -> None:
        message = line("GAME_CHAT_MESSAGE", client.name, text)
        for member in room_of(client).members:
            member.notify(message)

    # Games

    def create_game(
        self, client: Client, scenario: str, game: str, seed: str = "", _password: str = ""
    ) -> None:
        if room := self.add_room(client, scenario, game, seed):
            room.join(client)
            client.role = "master"
            client.notify(line("GAME_MASTER_STATUS_GRANTED", client.name), documented=False)
            self.broadcast(line("GAME_CREATED", game))

    def add_room(self, client: Client, scenario: str, game: str, seed: str) -> GameRoom | None:
        if not (found := self.find_scenario(client, scenario)):
            return None
        if game in self.rooms or not is_valid_name(game, GAME_NAME_CHARS):
            client.reply("NAME_ALREADY_IN_USE", game)
            return None
        self.rooms[game] = GameRoom(game, found, integer(seed, 64), self.timeouts)
        return self.rooms[game]

    def join_game(self, client: Client, game: str) -> None:
        if room := self.find_room(client, game):
            if room.free_seats:
                room.join(client)
            else:
                client.refuse("JOINING_FAILED", game)

    def leave_game(self, client: Client) -> None:
        room = room_of(client)
        if room.members == [client]:
            del self.rooms[room.name]
        room.leave(client)

    def get_timeouts(self, client: Client) -> None:
        room_of(client).send_timeouts(client)

    def set_timeouts(self, client: Client, *texts: str) -> None:
        room = room_of(client)
        if room.is_running:
            client.reply("GAME_IS_ALREADY_RUNNING")
            return
        values = []
        for text in texts:
            if (value := integer(text, 32)) is None:
                client.reply("TIMEOUTS_COULD_NOT_BE_PARSED")
                return
            if value < 0:
                client.reply("TIMEOUTS_MUST_NOT_BE_NEGATIVE")
            values.append(value)
        if min(values) >= 0:
            room.timeouts = Timeouts(*values)
            room.send_timeouts(client)

    def summon_ai(self, client: Client, profile: str, name: str) -> None:
        client.refuse("AI_NOT_FOUND", profile)

    def start_game(self, client: Client) -> None:
        self.start_room(client, room_of(client))

    def start_room(self, client: Client, room: GameRoom) -> None:
        if room.is_running:
            client.reply("GAME_IS_ALREADY_RUNNING")
        else:
            room.is_running = True
            self.launch(room)

    def game_choice(self, client: Client, kind: str, picks: str) -> None:
        if client.seat and client.seat.awaits(kind):
            client.seat.choose(picks)
            room_of(client).on_answer()
        elif kind.upper() in _PROMPT_KINDS:
            client.refuse("NOT_WAITING_FOR_THIS_CHOICE", kind.upper())
        else:
            client.refuse("UNKNOWN_CHOICE", kind)


def room_of(member: Client) -> GameRoom:
    assert member.room
    return member.room


def check_password(client: Client, guess: str, password: str) -> bool:
    is_right = hmac.compare_digest(guess.encode(), password.encode())
    client.wrong_passwords += not is_right
    return is_right
