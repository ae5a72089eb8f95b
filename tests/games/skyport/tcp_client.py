"""A Skyport client for black-box tests. It shares no code with the server."""

import contextlib
import json
import re

from tests.serving import LineClient

DONE = {"message": "done"}
LOADOUT = {"message": "loadout", "primary-weapon": "laser", "secondary-weapon": "mortar"}


def action(kind, **fields):
    return {"message": "action", "type": kind, **fields}


def graphics_port(server):
    assert server.port
    return int(re.search(r"[Gg]raphics\D*(\d+)", server.output)[1])


class Client(LineClient):
    def say(self, *messages):
        self.send("\n".join(map(json.dumps, messages)))

    def read_message(self):
        line = self.read()
        assert line is not None, f"closed after {self.heard[-3:]}"
        return json.loads(line)

    def join(self, name):
        self.name = name
        self.say({"message": "connect", "revision": 1, "name": name})
        assert self.read_message() == {"message": "connect", "status": True}
        return self

    def gamestate(self):
        while (message := self.read_message()).get("message") != "gamestate":
            pass
        return message

    def await_turn(self):
        while not self._moves_in(state := self.gamestate()):
            pass
        return state

    def play_out(self):
        """Passes in each of its turns until the connection ends. Returns the last gamestate."""
        state = None
        for message in map(json.loads, iter(self.read, None)):
            if message.get("message") == "gamestate" and self._moves_in(state := message):
                with contextlib.suppress(ConnectionError):  # the game may have ended meanwhile
                    self.say(DONE)
        return state

    def messages_with(self, key):
        return [message for message in map(json.loads, self.heard) if key in message]

    def _moves_in(self, state):
        return state["turn"] > 0 and state["players"][0]["name"] == self.name
