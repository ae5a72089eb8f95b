"""The lobby of one program under `arena run`. Whatever the program does, it joins the match."""

from collections.abc import Sequence

from arena.core.results import names_for_program
from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.lobby.base_lobby import Lobby, room_of
from arena.games.roborally.lobby.game_room import Client, GameRoom, Timeouts
from arena.games.roborally.wire.dialects import Dialect
from arena.games.roborally.wire.lines import line

GAME = "arena"


class SingleBotLobby(Lobby):
    """Whatever game the program creates or joins is the match, on the match's scenario.

    With a lobby to itself, a program with built-in names can play against its own copy.
    """

    def __init__(self, dialect: Dialect, scenario: Scenario, seconds: float) -> None:
        timeouts = Timeouts.all_of(seconds)
        super().__init__(dialect, dialect.greeting, {scenario.name: scenario}, timeouts)
        self.room = self.rooms[GAME] = GameRoom(GAME, scenario, None, timeouts)
        self.was_started = False  # by the program itself
        self.rivals: Sequence[str] = ()

    def launch(self, room: GameRoom) -> None:
        """Do nothing, because the match starts with or without a START_GAME."""

    def start_game(self, client: Client) -> None:
        if self.was_started:
            client.reply("GAME_IS_ALREADY_RUNNING")
        self.was_started = True

    def find_room(self, client: Client, game: str) -> GameRoom:
        return self.room

    def find_scenario(self, client: Client, name: str) -> Scenario:
        return self.room.scenario

    def add_room(self, client: Client, scenario: str, game: str, seed: str) -> GameRoom:
        self.room.name = game
        self.rooms = {game: self.room}
        return self.room

    def create_game(
        self, client: Client, scenario: str, game: str, seed: str = "", _password: str = ""
    ) -> None:
        super().create_game(client, scenario, game)
        client.send(b"".join(line("PLAYER_JOINED", name) for name in self._rivals_of(client)))

    def join_game(self, client: Client, game: str) -> None:
        self.add_room(client, "", game, "").join(client)

    def set_timeouts(self, client: Client, *texts: str) -> None:
        """A program cannot change the match's time limits, so the reply repeats them."""
        room_of(client).send_timeouts(client)

    def member_names(self, client: Client, room: GameRoom) -> list[str]:
        own = [client.name] if client.room else []
        return own + self._rivals_of(client)

    def _rivals_of(self, client: Client) -> list[str]:
        return wire_names(0, client.name, self.rivals)[1:]


def wire_names(seat: int, own: str, rivals: Sequence[str]) -> list[str]:
    return names_for_program(seat, own, [name.replace("|", "/") for name in rivals])
