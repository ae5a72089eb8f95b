"""The server's side of one bot's connection: what each line means at the moment it arrives."""

from collections.abc import Callable

from arena.games.skyport.model.messages import (
    SLOTS,
    Action,
    Actions,
    Loadout,
    MalformedAction,
    Turn,
)
from arena.games.skyport.rules.forecast import forecast
from arena.games.skyport.wire import client_messages
from arena.games.skyport.wire.lines import Message, ProtocolError, bad_value, error_line, parse


class SeatProtocol:
    def __init__(
        self, send: Callable[[bytes], None], admit: Callable[[str], None] = lambda name: None
    ) -> None:
        """`admit` may refuse a name with a `ProtocolError`."""
        self._send = send
        self._admit = admit
        self._actions: list[Action] = []
        self._first_error = ""
        self.name = ""  # empty until the handshake
        self.loadout: Loadout | None = None
        self.turn: Turn | None = None  # set while more actions can count
        self.has_answered = False  # since its last turn began, even if it was late

    def on_line(self, data: bytes) -> None:
        try:
            message = parse(data)
            if self.name:
                self._on_player_message(message)
            else:
                self._on_handshake(message)
        except ProtocolError as problem:
            self._first_error = self._first_error or str(problem)
            self._send(error_line(str(problem)))

    def open_turn(self, turn: Turn) -> None:
        self.turn, self.has_answered, self._actions = turn, False, []

    def close_turn(self) -> Actions:
        self.turn = None
        return tuple(self._actions)

    def pop_error(self) -> str:
        """Return the error of the first bad message since the last call, or an empty string."""
        first_error, self._first_error = self._first_error, ""
        return first_error

    def _on_handshake(self, message: Message) -> None:
        client_messages.check_handshake(message)
        name = client_messages.read_name(message)
        self._admit(name)
        self.name = name
        self._first_error = ""  # trying names until one is free is no fault
        self._send(client_messages.WELCOME)

    def _on_player_message(self, message: Message) -> None:
        match client_messages.read_kind(message):
            case "action" | "done" if not self.loadout:
                raise ProtocolError("Send your loadout first.")
            case "action":
                self.has_answered = True
                if self.turn:
                    self._fill_slot(self.turn, client_messages.read_action(message))
            case "done":
                self.has_answered = True
                # The turn number keeps a delayed `done` from ending the next turn.
                if self.turn and message.get("turn", self.turn.number) == self.turn.number:
                    self.turn = None
            case "loadout" if not self.loadout:
                self.loadout = client_messages.read_loadout(message)
            case "loadout":
                raise ProtocolError("You have already chosen your weapons.")
            case "connect":
                raise ProtocolError("You are already connected.")
            case other:
                raise bad_value("'message'", other, "Use loadout, action or done.")

    def _fill_slot(self, turn: Turn, action: Action) -> None:
        self._actions.append(action)
        if isinstance(action, MalformedAction):
            self._first_error = self._first_error or action.reason
        if len(self._actions) == SLOTS or forecast(turn, tuple(self._actions)).is_over:
            self.turn = None
