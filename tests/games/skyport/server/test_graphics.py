import json
import socket
import time

import pytest

from arena.core.tasks import run_blocking
from arena.games.skyport.model.events import News
from arena.games.skyport.server import graphics
from arena.games.skyport.server.pace import Pace
from arena.transports.net.connection import Connection
from tests.games.skyport.tcp_client import DONE, LOADOUT, Client, graphics_port
from tests.serving import serve

HELLO = {"message": "connect", "revision": 1, "password": "supersecretpassword"}
READY = {"message": "ready"}


def kinds(lines):
    return [m.get("text", m.get("turn", m.get("message"))) for m in map(json.loads, lines)]


def test_a_visualiser_may_come_late_and_leave_early_and_has_time_to_draw():
    with serve("skyport", "--players", 1, "--rounds", 3, "--turn-time", 30) as server:
        ada = server.connect(Client).join("ada")
        ada.say(LOADOUT)
        ada.await_turn()
        client, leaver = (server.connect(Client, graphics_port(server)) for _ in range(2))
        assert "password" in client.ask(json.dumps({**HELLO, "password": "guess"}))
        for each in client, leaver:
            each.say(HELLO, {"message": "pause"}, {"message": "resume"})
            assert kinds([each.read(), each.read()]) == ["connect", 0]
        ada.say(DONE)
        assert kinds([client.read(), client.read()]) == ["endturn", "endactions"]
        leaver.close()
        for turn, seconds_to_draw in (2, 0.25), (3, 0.05):
            started = time.perf_counter()
            client.say(READY)
            ada.await_turn()
            ada.say(DONE)
            assert kinds([client.read() for _ in range(3)]) == [turn, "endturn", "endactions"]
            assert time.perf_counter() - started >= seconds_to_draw
        assert kinds(client.rest()) == ["Time over!", "ada wins!"]


@pytest.fixture
def watched(monkeypatch):
    """A group with one visualiser, and the client's end of that visualiser's socket."""
    monkeypatch.setattr(graphics, "READY_SECONDS", 0.01)
    group = graphics.VisualiserGroup(Pace(0.2, False, False), lambda: None)
    group.introduce([])
    with socket.create_server(("127.0.0.1", 0)) as listener:
        client = Client(listener.getsockname()[1])
        with listener.accept()[0] as near:
            visualiser = group.new_client(Connection(near))
            visualiser.on_line(json.dumps(HELLO).encode())
            assert client.read_message()["status"]

            def lines_received():
                near.shutdown(socket.SHUT_WR)
                return kinds(client.rest())

            yield group, visualiser, lines_received
        client.close()


@pytest.mark.parametrize(("ready_before", "turns"), [({1, 4}, [0, 1, 4]), ((), [0, 1, 2, 3, 4])])
def test_a_slow_visualiser_misses_turns_and_one_without_ready_gets_all(
    watched, ready_before, turns
):
    group, visualiser, lines_received = watched
    waits = 0
    for turn in range(5):
        news = News([], turn, ("S",), (), ())
        if turn in ready_before:
            visualiser.on_line(b"{message:ready}")
        if turn:
            waits += visualiser.is_awaited and not visualiser.is_ready
            run_blocking(group.await_ready())
        group.show_gamestate(news, ())
        group.show_outcome(news)
    assert lines_received() == [kind for turn in turns for kind in (turn, "endturn", "endactions")]
    assert waits == 1


def test_subtitles_tell_of_the_turn_time_and_the_clock(watched):
    group, visualiser, lines_received = watched
    for word in b"faster", b"faster", b"slower":
        visualiser.on_line(b"{message:%b}" % word)
    for seconds_left in 61, 59, 58, 19:
        group.count_down(seconds_left)
    changes = ["Delay changed to 100", "Can't go faster", "Delay changed to 200"]
    assert lines_received() == changes + [f"{seconds} seconds left!" for seconds in (60, 30, 20)]
