"""Goes through a server's lobby into a game, and answers the game's prompts. It does no I/O."""

import itertools
import random
from collections.abc import Generator
from typing import NamedTuple, TypeAlias, TypeVar

from arena.core import limits
from arena.core.errors import InputError, did_you_mean
from arena.core.text import counted, one_line
from arena.games.roborally.client.state_tracker import StateTracker
from arena.games.roborally.model.messages import Briefing, Picks, Prompt
from arena.games.roborally.wire.lines import line, split
from arena.transports.net.client import ClientSession

T = TypeVar("T")
# One part of the conversation: a generator that receives the parts of each line from the server.
_Script: TypeAlias = Generator[None, list[str], T]

_PROTOCOL_ERRORS = (
    "UNKNOWN_MESSAGE",
    "MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE",
    "INCORRECT_NUMBER_OF_PARAMETERS",
)


class JoinOptions(NamedTuple):
    """The options of `arena join`. The session chooses a value for those that are empty."""

    name: str = ""
    password: str = ""
    game: str = ""
    scenario: str = ""
    players: int = 2


class RallySession(ClientSession):
    def __init__(self, bot_name: str, options: JoinOptions) -> None:
        super().__init__()
        self._bot_name = bot_name.replace("|", "/")
        self._options = options
        self._prompt: Prompt | None = None
        self._script = self._run()
        next(self._script)

    def on_line(self, data: bytes) -> None:
        if not (parts := split(data)):
            return
        if parts[0] == "CONNECTION_CLOSED":
            raise ConnectionError(f"the server closed the connection: {' '.join(parts[1:])}")
        try:
            self._script.send(parts)
        except StopIteration:
            self.leave()
        except (ValueError, LookupError):
            text = one_line(" | ".join(parts), 200)
            raise ConnectionError(f"cannot follow the server: {text}") from None

    def answer(self, answer: Picks | None) -> None:
        if isinstance(self.request, Briefing):
            self.request = self._prompt
            return
        prompt, self.request, self._prompt = self.request, None, None
        # Without an answer, everyone would have to wait until the server's own time limit.
        picks = answer or random.sample(range(len(prompt.options)), prompt.picks)
        self._send("GAME_CHOICE", prompt.kind, ",".join(map(str, picks)))
        self._tracker.answered(prompt.kind, [prompt.options[pick] for pick in picks])

    def leave(self) -> None:
        self._send("CLOSE_CONNECTION")
        self.request, self.finished = None, True

    def _run(self) -> _Script[None]:
        yield from self._await("AWAITING_REGISTRATION")
        yield from self._introduce()
        name = yield from self._register()
        game, is_master = yield from self._enter_game()
        yield from self._await_start(name, game, is_master)
        yield from self._play(name)

    def _introduce(self) -> _Script[None]:
        password = self._options.password
        replies = "INTRODUCTION_SUCCESSFUL", "SERVER_ACCESS_DENIED"
        self._send("INTRODUCE", "arena join", *([password] if password else []))
        if (yield from self._await(*replies))[0] == "SERVER_ACCESS_DENIED":
            problem = "refused the password" if password else "needs a password"
            raise InputError(f"the server {problem}. Set --password or ARENA_PASSWORD.")

    def _register(self) -> _Script[str]:
        name, number = self._options.name or self._bot_name, 1
        while True:
            self._send("REGISTER", name)
            reply = yield from self._await("REGISTRATION_SUCCESSFUL", "NAME_ALREADY_IN_USE")
            if reply[0] == "REGISTRATION_SUCCESSFUL":
                return name
            if self._options.name or number > 1000:
                raise InputError(f"the name '{name}' is taken on this server. Use another --name.")
            number += 1
            name = f"{self._bot_name[: limits.NAME_CHARS - 5]} {number}"

    def _enter_game(self) -> _Script[tuple[str, bool]]:
        """Return the name of the game, and whether this client must start it."""
        game, scenario = self._options.game, self._options.scenario
        if game:
            if scenario and (yield from self._create(game, scenario)):
                return game, True
            if (refusal := (yield from self._join(game))) == "GAME_NOT_FOUND":
                games = yield from self._list("LIST_GAMES", "GAMES")
                raise _not_found("game", game, games, " To create it, add --scenario.")
            if refusal:
                raise InputError(f"the game '{game}' is full, or has started. Use another --game.")
            return game, False

        if not scenario:
            for game in (yield from self._list("LIST_GAMES", "GAMES")):
                if not (yield from self._join(game)):
                    return game, False
            if not (scenarios := (yield from self._scenarios())):
                raise InputError("the server has no open game, and no scenario to create one on.")
            scenario = scenarios[0]
        # Clients that arrive at the same moment pick the same name, and so meet in one game.
        for number in itertools.count(1):
            game = f"{scenario} {number}"
            if (yield from self._create(game, scenario)):
                return game, True
            if not (yield from self._join(game)):
                break
        return game, False

    def _create(self, game: str, scenario: str) -> _Script[bool]:
        """Create the game. Return False if a game of that name already exists."""
        self._send("CREATE_GAME", scenario, game)
        # Everyone gets GAME_CREATED, so it proves nothing. Success means that no refusal comes.
        self._send("LIST_PLAYERS")
        reply = yield from self._await("SCENARIO_NOT_FOUND", "NAME_ALREADY_IN_USE", "PLAYERS")
        if reply[0] == "SCENARIO_NOT_FOUND":
            raise _not_found("scenario", scenario, (yield from self._scenarios()))
        if reply[0] == "NAME_ALREADY_IN_USE":
            yield from self._await("PLAYERS")
        return reply[0] == "PLAYERS"

    def _join(self, game: str) -> _Script[str | None]:
        """Try to join the game, and return the server's refusal if there is one."""
        self._send("JOIN_GAME", game)
        reply = yield from self._await("PLAYER_JOINED", "GAME_NOT_FOUND", "JOINING_FAILED")
        return None if reply[0] == "PLAYER_JOINED" else reply[0]

    def _await_start(self, name: str, game: str, is_master: bool) -> _Script[None]:
        self.notes.append(f"{name} has {'created' if is_master else 'joined'} the game '{game}'.")
        self.awaits_reply = False
        if is_master:
            self._send("GET_GAME", game)
        else:
            self.notes.append("Waiting for its master to start it.")
        while True:
            match (yield):
                case ["GAME_STARTED", *_]:
                    return
                case ["GAME_MASTER_STATUS_GRANTED", new_master] if new_master == name:
                    is_master = True
                    self._send("GET_GAME", game)
                case ["PLAYER_JOINED" | "PLAYER_LEFT", _] if is_master:
                    self._send("GET_GAME", game)
                case ["GAME", _, present, most, "false", *_]:
                    self._start_if_ready(int(present), int(most))

    def _start_if_ready(self, present: int, most: int) -> None:
        wanted = self._options.players
        if present >= min(wanted, most):
            self._send("START_GAME")
        else:
            missing = counted(min(wanted, most) - present, "more player")
            reason = f"--players is {wanted}" if wanted <= most else f"the scenario takes {most}"
            self.notes.append(f"Waiting for {missing}, since {reason}.")

    def _play(self, name: str) -> _Script[None]:
        names = (yield from self._await("GAME_PLAYERS"))[1:]
        self.notes.append(f"The game has started: {', '.join(names)}.")
        game_status = yield from self._await("GAME_STATUS")
        tracker = self._tracker = StateTracker(names, names.index(name), game_status)
        briefing_sent = False
        while (parts := (yield))[0] != "GAME_OVER":
            if prompt := tracker.on_line(parts):
                self._prompt, self.round = prompt, prompt.turn
            match parts:
                case ["TIMEOUT", who, kind] if who == name:
                    self.notes.append(f"The server's time for {kind} ran out in turn {self.round}.")
                    if self._prompt and self._prompt.kind == kind:
                        self._prompt = None
                case ["PLAYER_ARRIVED" | "PLAYER_DESTROYED" as outcome, who]:
                    what = "has arrived" if outcome == "PLAYER_ARRIVED" else "is out"
                    self.notes.append(f"Turn {tracker.turn}: {who} {what}.")
            if prompt and not briefing_sent:
                self.request, briefing_sent = tracker.briefing(), True
            elif not isinstance(self.request, Briefing):
                self.request = self._prompt
        places = [f"{place}. {who}" for place, who in enumerate(filter(None, parts[1:]), 1)]
        ranking = ", ".join(places) or "nobody has arrived"
        self.notes.append(f"Game over after {counted(tracker.turn, 'turn')}: {ranking}")

    def _scenarios(self) -> _Script[list[str]]:
        return self._list("LIST_SCENARIOS", "SCENARIO", "SCENARIOS")

    def _list(self, command: str, *replies: str) -> _Script[list[str]]:
        self._send(command)
        return [name for name in (yield from self._await(*replies))[1:] if name]

    def _await(self, *kinds: str) -> _Script[list[str]]:
        while (parts := (yield))[0] not in kinds:
            if parts[0] in _PROTOCOL_ERRORS:
                raise ConnectionError(f"the server refused a command: {' | '.join(parts)}")
        return parts

    def _send(self, *parts: str) -> None:
        self.unsent += line(*parts)


def _not_found(what: str, name: str, known: list[str], remedy: str = "") -> InputError:
    hint = did_you_mean(name, known) or f" It has: {one_line(', '.join(known), 400) or 'none'}."
    return InputError(f"the server has no {what} '{name}'.{hint}{remedy}")
