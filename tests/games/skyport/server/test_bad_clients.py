"""A bad client gets an error or a closed connection, and the game goes on for the rest."""

import contextlib
import json
import socket
import struct
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from arena.core.replay.verification import verify_replay
from tests.games.skyport.tcp_client import DONE, LOADOUT, Client, action
from tests.serving import PATIENCE, serve

MALFORMED_LINES = {
    "blank": b"",
    "cut short": b'{"message":"action","type":"mo',
    "no UTF-8": b"\xff\xfe\x00\x80",
    "UTF-16": '{"message":"done"}'.encode("utf-16"),
    "deep lists": b"[" * 30_000 + b"]" * 30_000,
    "deep objects": b'{"a":' * 10_000 + b"1" + b"}" * 10_000,
    "deep and lax": b"{a:" * 20_000,
    "open quotes": b"{" + b"'\\" * 30_000,
    "huge number": b'{"message":' + b"9" * 50_000 + b"}",
    "a list": b'["message","action"]',
    "null": b"null",
    "no message": b"{}",
    "message is a list": b'{"message":["action"]}',
    "message is an object": b'{"message":{"action":1}}',
    "lone surrogate": b'{"message":"\\ud800"}',
    "unknown message": b'{"message":"' + b"x" * 50_000 + b'"}',
}
MALFORMED_ACTIONS = [
    {"message": "action"},
    action(["move"]),
    action({"move": 1}),
    action("\ud800"),
    action("move", direction=["up"]),
    action("move", direction=None),
    action("laser", direction={}),
    action("upgrade", weapon=["laser"]),
    action("mortar", coordinates=[1, 1]),
    action("mortar", coordinates="1,1,1"),
    action("mortar", coordinates="1.5,²"),
    action("mortar", coordinates="9" * 5000 + ",1"),
    action("droid", sequence="up"),
    action("droid", sequence=[["up"]]),
    action("droid", sequence=["up"] * 5000 + [7]),
]


def grass_map(size):
    """Grass, with spawns at the top and the bottom: "up" or "down" leads off either."""
    rows = ["G" * width for width in (*range(2, size), *range(size, 1, -1))]
    return "\n".join(["players 2", f"size {size}", "description meadow", "S", *rows, "S"])


@contextlib.contextmanager
def game(rounds, *options):
    """Serve a game whose turns do not time out by default. It must end with a valid replay."""
    Path("open.skyportmap").write_text(grass_map(4))
    options = options or ("--map", "open.skyportmap", "--turn-time", 2 * PATIENCE)
    with serve("skyport", "--rounds", rounds, *options) as server:
        yield server
        server.hang_up()
        assert server.process.wait(PATIENCE) == 0
    [replay] = Path().rglob("*.arena")
    assert verify_replay(replay).ok


@contextlib.contextmanager
def bad_and_good_client(server, turns):
    """Yield the bad client. The good client must reach the end of the game with no error."""
    bad, good = (server.connect(Client).join(name) for name in ("bad", "good"))
    bad.say(LOADOUT)
    good.say(LOADOUT)
    with ThreadPoolExecutor(1) as pool:
        playing = pool.submit(good.play_out)
        yield bad, good
        assert playing.result()["turn"] == turns
    assert not good.messages_with("error")


def step_off_spawn(state):
    return action("move", direction="down" if state["players"][0]["position"] == "0, 0" else "up")


def assert_refused(client, line, label=None):
    answer = json.loads(client.ask(line))
    assert list(answer) == ["error"], label
    assert 0 < len(answer["error"]) < 300, label


def test_nonsense_gets_an_error_at_once_and_uses_no_slot():
    with game(1) as server:
        newcomer = server.connect(Client)
        for label, line in MALFORMED_LINES.items():
            assert_refused(newcomer, line, label)
        for wrong in ({"name": 7.5}, {"name": ["a"]}, {"name": "a\nb"}, {"revision": [1]}):
            hello = {"message": "connect", "revision": 1, "name": "ada", **wrong}
            assert_refused(newcomer, json.dumps(hello), wrong)
        with bad_and_good_client(server, turns=2) as (bad, good):
            move = step_off_spawn(bad.await_turn())
            for label, line in MALFORMED_LINES.items():
                assert_refused(bad, line, label)
            bad.say({**move, "error": "injected", "from": "good"}, DONE)
            bad.play_out()
        assert good.messages_with("from") == [{**move, "from": "bad"}]


def test_actions_with_wrong_types_get_an_error_each_after_the_turn():
    rounds = len(MALFORMED_ACTIONS) // 3
    with game(rounds) as server:
        with bad_and_good_client(server, turns=2 * rounds) as (bad, good):
            for first in range(0, len(MALFORMED_ACTIONS), 3):
                bad.await_turn()
                bad.say(*MALFORMED_ACTIONS[first : first + 3])
                assert bad.read_message() == {"message": "endturn"}
                assert [list(bad.read_message()) for _ in range(3)] == [["error"]] * 3
        assert not good.messages_with("from")


def test_a_silent_socket_takes_no_seat_and_an_endless_line_ends_the_connection():
    with game(3) as server:
        silent = server.connect(Client)
        with bad_and_good_client(server, turns=6) as (bad, _):
            bad.await_turn()
            with contextlib.suppress(ConnectionError):
                bad.socket.sendall(b'{"message":"' + b"x" * 1_000_000)
            assert not any("gamestate" in line for line in bad.rest() + silent.rest())
        assert "bad sent a line of more than" in server.output


def test_a_flood_of_actions_fills_three_slots():
    with game(1) as server:
        with bad_and_good_client(server, turns=2) as (bad, good):
            move = step_off_spawn(bad.await_turn())
            with contextlib.suppress(ConnectionError):  # the game may be over before the flood is
                bad.say(move, *[action("mine")] * 2, *[action("laser", direction="up")] * 5000)
            bad.rest()
        assert good.messages_with("from") == [{**move, "from": "bad"}]
        assert len(bad.messages_with("error")) == 2


def test_a_client_that_never_reads_is_cut_off():
    # Large gamestates soon fill the socket's buffers, and then the server's own.
    Path("wide.skyportmap").write_text(grass_map(100))
    options = ("--map", "wide.skyportmap", "--set", "pause=0", "--turn-time", 0.01)
    with game(150, *options) as server:
        with bad_and_good_client(server, turns=300):
            pass
        assert "does not read" in server.output


@pytest.mark.parametrize("reset", [False, True], ids=["closed", "reset"])
def test_a_bot_that_disconnects_in_its_turn_is_not_waited_for(reset):
    with game(3) as server:
        with bad_and_good_client(server, turns=6) as (bad, good):
            move = step_off_spawn(bad.await_turn())
            bad.say(move)
            assert_refused(bad, "?")  # so the move has arrived
            bad.socket.sendall(b'{"message":"act')
            if reset:
                bad.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            bad.close()
        assert good.messages_with("from") == [{**move, "from": "bad"}]
        assert {player["name"] for player in good.messages_with("turn")[-1]["players"]} == {
            "bad",
            "good",
        }
