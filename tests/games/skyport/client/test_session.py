"""`arena join skyport` on the arena's server, and on a fake one that acts like skyport-logic."""

import contextlib
import json
import socket
import subprocess
from pathlib import Path

import pytest

from arena import run
from arena.core.errors import InputError
from arena.games.skyport.client.session import SkyportSession
from arena.games.skyport.model.messages import (
    Droid,
    Laser,
    Loadout,
    MalformedAction,
    Mine,
    Mortar,
    Move,
    PlayerView,
    Turn,
    Upgrade,
)
from tests.serving import HOST, PATIENCE, serve
from tests.support import ARENA

TILES = ("SGGG", "GRRO", "VEGG", "GCGS")
ACCEPTED = {"message": "connect", "status": True}
END = {"message": "endturn"}
LOADOUT = {"message": "loadout", "primary-weapon": "laser", "secondary-weapon": "mortar"}


def player(name, position, score=0):
    weapons = {"primary-weapon": {"level": 1, "name": "laser"}}
    weapons["secondary-weapon"] = {"level": 2, "name": "droid"}
    return {"score": score, "name": name, "health": 100, "position": position, **weapons}


ADA, BOB = player("ada", "1, 1"), player("bob", "3, 3", -20)


def gamestate(turn, *players):
    board = {"data": [list(row) for row in TILES], "j-length": 4, "k-length": 4}
    return {"players": players, "turn": turn, "message": "gamestate", "map": board}


def echo(kind, who="ada", **fields):
    return {"from": who, "message": "action", "type": kind, **fields}


def tell(session, *messages):
    """Pass these messages to the session, and return what it has sent."""
    for message in messages:
        session.on_line(json.dumps(message).encode())
    sent = [json.loads(line) for line in session.unsent.splitlines()]
    session.unsent.clear()
    return sent


def reply(session, answer):
    session.answer(answer)
    return tell(session)


@pytest.fixture
def session():
    """At the start of turn 1, which is its own."""
    session = SkyportSession("ada", "", 60)
    tell(session, ACCEPTED, gamestate(0, {"name": "bob"}, {"name": "ada"}))
    assert session.request.tiles == TILES
    assert reply(session, Loadout("laser", "droid")) == [{**LOADOUT, "secondary-weapon": "droid"}]
    tell(session, END, gamestate(1, ADA, BOB))
    session.notes.clear()
    return session


def test_a_gamestate_becomes_a_request_only_for_the_mover(session):
    weapons = {"laser": 1, "droid": 2}
    players = PlayerView(0, (1, 1), 100, 0, weapons), PlayerView(1, (3, 3), 100, -20, weapons)
    assert session.request == Turn(1, TILES, players, {"R": 0, "E": 0, "C": 0})
    tell(session, END, gamestate(2, BOB, ADA))
    assert session.request is None
    assert session.notes == ["Turn 1 was over before the bot had answered."]


@pytest.mark.parametrize(
    ("action", "fields"),
    [
        (Move("left-up"), {"type": "move", "direction": "left-up"}),
        (Mine(), {"type": "mine"}),
        (Upgrade("droid"), {"type": "upgrade", "weapon": "droid"}),
        (Laser("up"), {"type": "laser", "direction": "up"}),
        # A space here would end a game on skyport-logic.
        (Mortar((-2, 1)), {"type": "mortar", "coordinates": "-2,1"}),
        (Droid(("up", "down")), {"type": "droid", "sequence": ["up", "down"]}),
        (MalformedAction("nonsense"), {}),
    ],
)
def test_actions_have_the_forms_of_skyport_logic(session, action, fields):
    assert reply(session, (action,) * 3) == [{"message": "action", **fields}] * 3


def test_resources_are_counted_from_its_own_echoes(session):
    mine = echo("mine")
    tell(session, END, mine, mine, echo("move", direction="right-down"))
    tell(session, gamestate(2, BOB, ADA), END, echo("mine", "bob"))
    tell(session, gamestate(3, player("ada", "1,2"), BOB))
    assert session.request.resources == {"R": 2, "E": 0, "C": 0}
    tell(session, END, mine, mine, echo("upgrade", weapon="laser"), gamestate(4, ADA, BOB))
    tell(session, END, echo("move", direction="left-down"), mine, gamestate(5, ADA, BOB))
    assert session.request.resources == {"R": 0, "E": 1, "C": 0}


def test_it_says_done_until_a_server_objects(session):
    assert reply(session, None) == [{"message": "done", "turn": 1}]
    tell(session, END, {"error": "No\x1b[2J way"}, gamestate(2, ADA, BOB))
    assert reply(session, ()) == [{"message": "done", "turn": 2}]
    tell(session, {"error": "Unexpected packet"}, END, gamestate(3, ADA, BOB))
    assert reply(session, ()) == []
    assert session.notes == ["Turn 1, the server says: No\\x1b[2J way"]


def test_players_with_one_name_keep_their_own_seats():
    session = SkyportSession("ada", "", 60)
    tell(session, ACCEPTED, gamestate(1, BOB, ADA, BOB), END, gamestate(2, ADA, BOB, BOB))
    assert [one.seat for one in session.request.players] == [1, 2, 0]


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [("Q", "Q__", "Q__-2"), ("Åse's very best bot", "_se_s_very_best_", "_se_s_very_bes-2")],
)
def test_the_bots_name_is_made_to_fit_and_then_numbered(name, first, second):
    sent = tell(SkyportSession(name, "", 60), {"error": "taken"})
    assert sent == [{"message": "connect", "revision": 1, "name": n} for n in (first, second)]


@pytest.mark.parametrize(("requested_name", "refusals"), [("ada", 1), ("", 32)])
def test_a_refusal_is_passed_on(requested_name, refusals):
    with pytest.raises(InputError, match=r"refused 'ada.*\(full\)\. Try another --name"):
        tell(SkyportSession("ada", requested_name, 60), *[{"error": "full"}] * refusals)


@pytest.mark.parametrize(
    "line",
    [
        b"WELCOME | RoboRally",
        b"\xff",
        b"[]",
        b"{}",
        b'{"a":' * 5000,
        *(
            json.dumps(message).encode()
            for message in [
                gamestate(2),
                gamestate("2", ADA, BOB),
                gamestate(2, ADA, player("eve", "0, 0")),
                gamestate(2, player("ada", "here"), BOB),
                {**gamestate(2, ADA, BOB), "map": None},
                {**gamestate(0), "map": {"data": []}},
                {**gamestate(0), "map": {"data": [["S", "G"], ["G"]]}},
                {**gamestate(0), "map": {"data": [["S", "0"], ["G", "S"]]}},
                gamestate(2, ADA, player("bob", "4, 0")),
                gamestate(2, player("ada", "-1, 0"), BOB),
                gamestate(2, {**ADA, "primary-weapon": {"name": "laser", "level": 4}}, BOB),
                echo("move", direction="north"),
            ]
        ),
    ],
    ids=lambda line: "",
)
def test_nonsense_from_the_server_is_a_connection_error(session, line):
    with pytest.raises(ConnectionError, match="cannot follow the server"):
        session.on_line(line)


@contextlib.contextmanager
def joined(port, *words):
    command = [*ARENA, "join", "skyport", *words, "--host", HOST, "--port", str(port)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, encoding="utf-8", **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def outcome(process):
    output = process.communicate(timeout=PATIENCE)[0]
    assert "Traceback" not in output
    return process.returncode, output


@pytest.mark.parametrize("ending", ["silence", "drop"])
def test_a_game_on_skyport_logic(ending):
    with (
        socket.create_server((HOST, 0)) as listener,
        joined(listener.getsockname()[1], "greedy", "--name", "ada", "--silence", "0.1") as process,
    ):
        listener.settimeout(PATIENCE)
        connection, _ = listener.accept()
        connection.settimeout(PATIENCE)
        with connection, connection.makefile("rb") as lines:

            def exchange(replies, *messages):
                connection.sendall("".join(json.dumps(m) + "\n" for m in messages).encode())
                return [json.loads(lines.readline()) for _ in range(replies)]

            assert exchange(1) == [{"message": "connect", "revision": 1, "name": "ada"}]
            assert exchange(1, ACCEPTED, gamestate(0, {"name": "bob"}, {"name": "ada"})) == [
                LOADOUT
            ]
            actions = exchange(3, END, gamestate(1, ADA, BOB))
            assert [action["type"] for action in actions] == ["mine", "mine", "move"]
            if ending == "silence":
                exchange(0, END, echo("mine"))
                assert lines.readline() == b""
        status, output = outcome(process)
    if ending == "silence":
        assert status == 0
        assert "Scores before turn 1, the last one seen: ada 0, bob -20" in output
    else:
        assert status == 1
        assert "closed the connection before the game was over" in output


LOGGING_BOT = """
import runpy
from arena.games.skyport.box import BOX

class LoggingBot(runpy.run_path(str(BOX.bots["greedy"]))["Greedy"]):
    def act(self, situation):
        players = [(one.position, one.health, one.score, one.weapons) for one in situation.players]
        with open({log!r}, "a") as log:
            print(situation.turn, situation.tiles, players, situation.resources, file=log)
        return super().act(situation)

players = [LoggingBot()]
"""


def test_two_copies_see_on_our_server_what_they_see_in_a_local_match():
    log = Path("seen.txt").resolve()
    Path("witness.py").write_text(LOGGING_BOT.format(log=str(log)))
    run("skyport", ["witness.py"] * 2, rounds=20, map="duel", seed=1, in_process=True)
    expected = log.read_text()
    assert "'laser': 2" in expected or "'mortar': 2" in expected
    log.unlink()

    options = "--rounds", 20, "--map", "duel", "--seed", 1, "--turn-time", 60
    with (
        serve("skyport", *options, "--dialect", "documented") as server,
        joined(server.port, "witness.py") as first,
        joined(server.port, "witness.py") as second,
    ):
        for status, output in (outcome(first), outcome(second)):
            assert status == 0, output
            assert "greedy-2" in output.splitlines()[-1]
    assert log.read_text() == expected
