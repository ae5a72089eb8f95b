"""What a client may send, and when. A command's handler is the lobby's method of that name."""

from typing import Literal, NamedTuple

Role = Literal["connected", "introduced", "idle", "admin", "member", "master"]
# Free commands affect only the sender. Costly ones reach other clients or the disk.
RateLimit = Literal["free", "costly", "password"]

_IDLE: tuple[Role, ...] = ("idle", "admin")
_IN_GAME: tuple[Role, ...] = ("member", "master")
_REGISTERED = (*_IDLE, *_IN_GAME)
_ALWAYS: tuple[Role, ...] = ("connected", "introduced", *_REGISTERED)


class Command(NamedTuple):
    least: int  # the smallest number of parameters
    most: int
    roles: tuple[Role, ...]
    rate_limit: RateLimit = "free"
    most_documented: int | None = None  # set if the documented dialect allows fewer


COMMANDS = {
    "INTRODUCE": Command(1, 2, ("connected",), "password"),
    "REGISTER": Command(1, 1, ("introduced",)),
    "SERVER_VERSION": Command(0, 0, _ALWAYS),
    "GET_ALLOWED_COMMANDS": Command(0, 0, _ALWAYS),
    "CLOSE_CONNECTION": Command(0, 0, _ALWAYS),
    "LIST_PLAYERS": Command(0, 0, ("introduced", *_REGISTERED)),
    "LIST_GAMES": Command(0, 0, _REGISTERED),
    "LIST_SCENARIOS": Command(0, 0, _REGISTERED),
    "LIST_REPLAYS": Command(0, 0, _REGISTERED, "costly"),
    "LIST_SUMMONABLE_AIS": Command(0, 0, _REGISTERED),
    "LIST_GAME_PLAYERS": Command(1, 1, _REGISTERED),
    "GET_GAME": Command(1, 1, _REGISTERED),
    "GET_SCENARIO": Command(1, 1, _REGISTERED),
    "GET_REPLAY": Command(1, 1, _REGISTERED, "costly"),
    "ECHO": Command(1, 1, _REGISTERED),
    "SEND_PRIVATE_MESSAGE": Command(2, 2, _REGISTERED, "costly"),
    "SEND_SERVER_MESSAGE": Command(1, 1, _REGISTERED, "costly"),
    "SEND_GAME_MESSAGE": Command(1, 1, _IN_GAME, "costly"),
    "CREATE_GAME": Command(2, 4, _IDLE, "costly", most_documented=2),
    "JOIN_GAME": Command(1, 1, _IDLE, "costly"),
    "LEAVE_GAME": Command(0, 0, _IN_GAME, "costly"),
    "GET_TIMEOUTS": Command(0, 0, _IN_GAME, "costly"),
    "GAME_CHOICE": Command(2, 2, _IN_GAME),
    "SET_TIMEOUTS": Command(5, 5, ("master",), "costly"),
    "START_GAME": Command(0, 0, ("master",), "costly"),
    "SUMMON_AI": Command(2, 2, ("master",), "costly"),
    "REQUEST_ADMIN_PRIVILEGES": Command(1, 1, _IDLE, "password"),
    "SET_UP_GAME": Command(2, 4, ("admin",), "costly"),
    "ASSIGN_AI": Command(3, 3, ("admin",)),
    "LAUNCH_GAME": Command(1, 1, ("admin",)),
    "KICK_PLAYER": Command(1, 2, ("admin",)),
    "TERMINATE_SERVER": Command(0, 1, ("admin",)),
}
