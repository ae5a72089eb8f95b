"""Joins a server's game and answers its gamestates. It does no I/O."""

import re

import msgspec

from arena.core import limits
from arena.core.errors import InputError
from arena.core.text import one_line
from arena.games.skyport.client.state_tracker import StateTracker
from arena.games.skyport.model.messages import SLOTS, Actions, Briefing, Loadout, Turn
from arena.games.skyport.rules.game import DEFAULT_LOADOUT
from arena.games.skyport.wire.client_messages import NAME_CHARS, REVISION, action_message
from arena.games.skyport.wire.lines import Message, encode_line
from arena.transports.net.client import ClientSession

_NAME_ATTEMPTS = 32  # an error does not say whether the name was taken, so several are tried


class SkyportSession(ClientSession):
    def __init__(self, bot_name: str, requested_name: str, silence: float) -> None:
        super().__init__()
        # skyport-logic accepts fewer names than the arena's server does.
        self._plain_name = re.sub(r"[^A-Za-z0-9_+-]", "_", bot_name)[:NAME_CHARS].ljust(3, "_")
        self._requested_name = requested_name
        self._silence = silence
        self._attempts = 0
        self._turn = 0
        self._tracker: StateTracker | None = None  # once the handshake is accepted
        self._server_accepts_done = True  # skyport-logic does not
        self._has_sent_done = False  # in the turn that is running
        self._send_handshake()

    def on_line(self, data: bytes) -> None:
        try:
            self._on_message(msgspec.json.decode(data, type=Message))
        except (ValueError, LookupError, TypeError, RecursionError, msgspec.DecodeError):
            text = one_line(data.decode(errors="replace"), limits.CAUSE_CHARS)
            raise ConnectionError(f"cannot follow the server: {text}") from None

    def answer(self, answer: Loadout | Actions | None) -> None:
        request, self.request = self.request, None
        if isinstance(request, Briefing):
            loadout = answer if isinstance(answer, Loadout) else DEFAULT_LOADOUT
            weapons = {"primary-weapon": loadout.primary, "secondary-weapon": loadout.secondary}
            self.unsent += encode_line({"message": "loadout", **weapons})
            return
        actions = answer if isinstance(answer, tuple) else ()
        for action in actions:
            self.unsent += encode_line(action_message(action))
        if len(actions) < SLOTS and self._server_accepts_done:
            self.unsent += encode_line({"message": "done", "turn": self._turn})
            self._has_sent_done = True

    def leave(self) -> None:
        self.request, self.finished = None, True
        if self._tracker and self._tracker.players:
            names = self._tracker.names
            players = sorted(self._tracker.players, key=lambda player: -player.score)
            scores = ", ".join(f"{names[p.seat]} {p.score}" for p in players)
            self._tell_user(f"Scores before turn {self._turn}, the last one seen: {scores}")

    def _on_message(self, message: Message) -> None:
        if "error" in message:
            self._on_error(one_line(str(message["error"]), limits.CAUSE_CHARS))
            return
        match message["message"], self._tracker:
            case "connect", None:
                self._tracker, self.awaits_reply = StateTracker(self._name), False
                self._tell_user(f"{self._name} has joined. Waiting for the game to start.")
            case "gamestate", StateTracker() as tracker:
                self._on_gamestate(tracker, message)
            case "action", StateTracker() as tracker:
                tracker.on_action(message)
            case "endturn", StateTracker() if self._turn:
                self._cancel_request()
                self.end_after_silence = self._silence

    def _on_error(self, text: str) -> None:
        if not self._tracker:
            if self._requested_name or self._attempts == _NAME_ATTEMPTS:
                raise InputError(f"the server refused '{self._name}' ({text}). Try another --name.")
            if self._attempts == 1:
                self._tell_user(f"The server refused '{self._name}' ({text}).")
            self._send_handshake()
        elif self._has_sent_done:  # the errors of actions come only after the end of the turn
            self._server_accepts_done = self._has_sent_done = False
        else:
            self._tell_user(f"Turn {self._turn}, the server says: {text}")

    def _on_gamestate(self, tracker: StateTracker, message: Message) -> None:
        self._cancel_request()
        is_first = not tracker.names
        self.request, self.end_after_silence = tracker.on_gamestate(message), None
        self._turn = message["turn"]
        if is_first and tracker.names:
            self._tell_user(f"The game has started: {', '.join(tracker.names)}.")
            if tracker.names.count(self._name) > 1:
                self._tell_user("Another player has this name, so turns may be mixed up.")
        self.round = -(-self._turn // max(1, len(tracker.names)))

    def _cancel_request(self) -> None:
        if isinstance(self.request, Turn):
            self._tell_user(f"Turn {self._turn} was over before the bot had answered.")
        self.request, self._has_sent_done = None, False

    def _send_handshake(self) -> None:
        self._attempts += 1
        suffix = f"-{self._attempts}" if self._attempts > 1 else ""
        self._name = self._requested_name or self._plain_name[: NAME_CHARS - len(suffix)] + suffix
        self.unsent += encode_line({"message": "connect", "revision": REVISION, "name": self._name})

    def _tell_user(self, text: str) -> None:
        self.notes.append(one_line(text, limits.KB))  # names come from other people
