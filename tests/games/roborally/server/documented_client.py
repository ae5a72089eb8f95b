"""A client that knows only magross/RoboRally's protocol document, and boards to play on."""

from pathlib import Path

from tests.serving import LineClient
from tests.support import eventually

_NAMED = """
    WELCOME AWAITING_REGISTRATION UNKNOWN_MESSAGE MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE
    INCORRECT_NUMBER_OF_PARAMETERS INTRODUCTION_SUCCESSFUL SERVER_ACCESS_DENIED
    NAME_ALREADY_IN_USE REGISTRATION_SUCCESSFUL PLAYER_LEFT CONNECTION_CLOSED SERVER_CHAT_MESSAGE
    GAME_CHAT_MESSAGE PRIVATE_CHAT_MESSAGE PLAYER_NOT_FOUND PLAYERS GAMES SCENARIO REPLAYS
    GAME_NOT_FOUND GAME_PLAYERS GAME REPLAY_NOT_FOUND SCENARIO_NOT_FOUND GAME_CREATED
    JOINING_FAILED PLAYER_JOINED GAME_IS_ALREADY_RUNNING GAME_STARTED GAME_STATUS CHOOSE CHOSEN
    TIMEOUT UNKNOWN_CHOICE NOT_WAITING_FOR_THIS_CHOICE ILLEGAL_CHOICE NEW_TURN
    EXECUTING_PROGRAM_CARDS NEW_PHASE EXECUTE_PROGRAM_CARD ROBOT_STATUS PLAYER_DESTROYED
    PLAYER_ARRIVED GAME_OVER
"""
MESSAGES = frozenset(_NAMED.split())
CHOICES = {"SPAWN_DIRECTION", "REMAIN_POWERED_DOWN", "PROGRAMMING", "ANNOUNCE_POWER_DOWN"}

# Walls decide how these games end, whatever the cards.
COURSES = {
    # Nobody ever moves.
    "Cells": "SP1[W W W W] CP1[W W W W] SP2[W W W W]",
    # The only way out of each start is onto the checkpoint.
    "Corner": "SP1[W _ W W] CP1[W W _ _]\n_ SP2[_ W W W]",
    # The first seat can only arrive, and the second can only fall off.
    "Split": "SP1[W _ W W] CP1[W W W _] P SP2",
    "Showroom": "SP1 SP2 CP1 CR1[(W L) _ _ (W L)]\nCwns Gl R _[_ (W PU24) _ _]\nEn P U _",
}


def write_scenarios(folder):
    Path(folder).mkdir()
    for name, course in COURSES.items():
        Path(folder, f"{name.lower()}.txt").write_text(
            f"Name: {name}\nDescription: For two.\nAuthor: Tests\nMin. Players: 1\n"
            f"Max. Players: 2\nDifficulty: Easy\nLength: Short\nCourse:\n{course}\n"
        )


def parts(line):
    return [part.strip() for part in line.split("|")]


def listed(line):
    return [part for part in parts(line)[1:] if part]


def of_type(kind, lines):
    """The parameters of each message of this type."""
    return [parts(line)[1:] for line in lines if parts(line)[0] == kind]


class Client(LineClient):
    """Fails on a message or a prompt that the document does not name."""

    known = MESSAGES
    name = None

    def read(self):
        if (line := super().read()) is not None:
            kind, *values = parts(line)
            assert kind in self.known, line
            assert kind != "CHOOSE" or values[0] in CHOICES, line
        return line

    def introduce(self, password=""):
        self.until("AWAITING_REGISTRATION")
        assert self.ask(f"INTRODUCE | tests | {password}") == "INTRODUCTION_SUCCESSFUL"
        return self

    def register(self, name, password=""):
        assert self.introduce(password).ask(f"REGISTER | {name}") == "REGISTRATION_SUCCESSFUL"
        self.name = name
        return self

    def news(self):
        """All that the server has sent so far. An echo marks the end."""
        self.send("ECHO | that is all")
        return self.until(f"PRIVATE_CHAT_MESSAGE | {self.name} | {self.name} | that is all")[:-1]

    def tell(self, line):
        """All that this line brings about."""
        self.news()
        self.send(line)
        return self.news()

    def list(self, what):
        """Another client's chat may come in between."""
        [answer] = [line for line in self.tell(f"LIST_{what}") if "_CHAT_MESSAGE |" not in line]
        return listed(answer)

    def set_timeouts(self, milliseconds):
        """The document has time limits but no way to shorten them, so this one is the jar's."""
        self.known |= {"TIMEOUTS"}
        [answer] = self.tell("SET_TIMEOUTS" + f" | {milliseconds}" * 5)
        assert f"PROGRAMMING={milliseconds}" in parts(answer)

    def prompt(self):
        return self.until("CHOOSE |")[-1]

    def answer(self, prompt, power_down=False):
        _, kind, picks, *options = parts(prompt)
        if "POWER" in kind:
            choice = options.index(str(power_down).lower())
        else:
            choice = ",".join(map(str, range(int(picks))))
        self.send(f"GAME_CHOICE | {kind} | {choice}")

    def play(self, until="GAME_OVER"):
        """Answers each prompt with its first options. Returns the last line."""
        while (line := self.until("CHOOSE |", until)[-1]).startswith("CHOOSE |"):
            self.answer(line)
        return line

    def await_empty_server(self):
        eventually(lambda: self.list("PLAYERS") == [self.name] and not self.list("GAMES"))


def fill_game(scenario, game, master, *others):
    assert f"GAME_CREATED | {game}" in master.tell(f"CREATE_GAME | {scenario} | {game}")
    for other in others:
        assert other.tell(f"JOIN_GAME | {game}") == [f"PLAYER_JOINED | {other.name}"]
    master.news()


def start(scenario, game, master, *others):
    fill_game(scenario, game, master, *others)
    master.send("START_GAME")
