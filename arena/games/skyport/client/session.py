"""The way into a server's game, and the answers to its gamestates. No I/O."""

import re

import msgspec

from arena.core import limits
from arena.core.errors import InputError
from arena.core.text import one_line
from arena.games.skyport.client.state_tracker import Follower
from arena.games.skyport.model.messages import SLOTS, Actions, Briefing, Loadout, Turn
from arena.games.skyport.rules.game import DEFAULT_LOADOUT
from arena.games.skyport.wire.client_messages import NAME_CHARS, REVISION, action_message
from arena.games.skyport.wire.lines import Message, line
from arena.transports.net.client import ClientSession

_ATTEMPTS = 32  # at a name: an error's text does not tell a taken one from any other refusal


class SkyportGuest(ClientSession):
    def __init__(self, bot_name: str, wished_name: str, silence: float) -> None:
        super().__init__()
        # The original server takes fewer names than ours.
        self._plain_name = re.sub(r"[^A-Za-z0-9_+-]", "_", bot_name)[:NAME_CHARS].ljust(3, "_")
        self._wished_name = wished_name
        self._silence = silence
        self._attempts = 0
        self._turn = 0
        self._follower: Follower | None = None  # once the handshake is accepted
        self._knows_done = True  # the original server does not
        self._has_said_done = False  # in the turn that is running
        self._shake_hands()

    def on_line(self, data: bytes) -> None:
        try:
            self._take(msgspec.json.decode(data, type=Message))
        except (ValueError, LookupError, TypeError, RecursionError, msgspec.DecodeError):
            text = one_line(data.decode(errors="replace"), limits.CAUSE_CHARS)
            raise ConnectionError(f"cannot follow the server: {text}") from None

    def answer(self, answer: Loadout | Actions | None) -> None:
        request, self.request = self.request, None
        if isinstance(request, Briefing):
            loadout = answer if isinstance(answer, Loadout) else DEFAULT_LOADOUT
            weapons = {"primary-weapon": loadout.primary, "secondary-weapon": loadout.secondary}
            self.unsent += line({"message": "loadout", **weapons})
            return
        actions = answer if isinstance(answer, tuple) else ()
        for action in actions:
            self.unsent += line(action_message(action))
        if len(actions) < SLOTS and self._knows_done:
            self.unsent += line({"message": "done", "turn": self._turn})
            self._has_said_done = True

    def leave(self) -> None:
        self.request, self.finished = None, True
        if self._follower and self._follower.players:
            names = self._follower.names
            players = sorted(self._follower.players, key=lambda player: -player.score)
            scores = ", ".join(f"{names[p.seat]} {p.score}" for p in players)
            self._note(f"Scores before turn {self._turn}, the last one seen: {scores}")

    def _take(self, message: Message) -> None:
        if "error" in message:
            self._take_error(one_line(str(message["error"]), limits.CAUSE_CHARS))
            return
        match message["message"], self._follower:
            case "connect", None:
                self._follower, self.awaits_reply = Follower(self._name), False
                self._note(f"{self._name} has joined. Waiting for the game to start.")
            case "gamestate", Follower() as follower:
                self._take_gamestate(follower, message)
            case "action", Follower() as follower:
                follower.action(message)
            case "endturn", Follower() if self._turn:
                self._withdraw()
                self.end_after_silence = self._silence

    def _take_error(self, text: str) -> None:
        if not self._follower:
            if self._wished_name or self._attempts == _ATTEMPTS:
                raise InputError(f"the server refused '{self._name}' ({text}). Try another --name.")
            if self._attempts == 1:
                self._note(f"The server refused '{self._name}' ({text}).")
            self._shake_hands()
        elif self._has_said_done:  # the errors of actions come only after the end of the turn
            self._knows_done = self._has_said_done = False
        else:
            self._note(f"Turn {self._turn}, the server says: {text}")

    def _take_gamestate(self, follower: Follower, message: Message) -> None:
        self._withdraw()
        is_first = not follower.names
        self.request, self.end_after_silence = follower.gamestate(message), None
        self._turn = message["turn"]
        if is_first and follower.names:
            self._note(f"The game has started: {', '.join(follower.names)}.")
            if follower.names.count(self._name) > 1:
                self._note("Another player has this name, so turns may be mixed up.")
        self.round = -(-self._turn // max(1, len(follower.names)))

    def _withdraw(self) -> None:
        if isinstance(self.request, Turn):
            self._note(f"Turn {self._turn} was over before the bot had answered.")
        self.request, self._has_said_done = None, False

    def _shake_hands(self) -> None:
        self._attempts += 1
        suffix = f"-{self._attempts}" if self._attempts > 1 else ""
        self._name = self._wished_name or self._plain_name[: NAME_CHARS - len(suffix)] + suffix
        self.unsent += line({"message": "connect", "revision": REVISION, "name": self._name})

    def _note(self, text: str) -> None:
        self.notes.append(one_line(text, limits.KB))  # names come from other people
