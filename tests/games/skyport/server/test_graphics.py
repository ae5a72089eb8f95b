import json
import socket

import pytest

from arena.core.tasks import run_blocking
from arena.games.skyport.model.events import News
from arena.games.skyport.server import graphics
from arena.games.skyport.server.pace import Pace
from arena.transports.net.connection import Connection
from tests.games.skyport.outside import DONE, LOADOUT, Client, graphics_port
from tests.serving import serve

HELLO = {"message": "connect", "revision": 1, "password": "supersecretpassword"}
READY = {"message": "ready"}


def kinds(lines):
    return [m.get("text", m.get("turn", m.get("message"))) for m in map(json.loads, lines)]


def test_a_visualiser_may_come_late_and_leave_early():
    with serve("skyport", "--players", 1, "--rounds", 3, "--turn-time", 30) as server:
        ada = server.connect(Client).join("ada")
        ada.say(LOADOUT)
        ada.await_turn()
        screen, leaver = (server.connect(Client, graphics_port(server)) for _ in range(2))
        assert "password" in screen.ask(json.dumps({**HELLO, "password": "guess"}))
        for one in screen, leaver:
            one.say(HELLO, {"message": "pause"}, {"message": "resume"})
            assert kinds([one.read(), one.read()]) == ["connect", 0]
        ada.say(DONE)
        assert kinds([screen.read(), screen.read()]) == ["endturn", "endactions"]
        leaver.close()
        for turn in 2, 3:
            screen.say(READY)
            ada.await_turn()
            ada.say(DONE)
            assert kinds([screen.read() for _ in range(3)]) == [turn, "endturn", "endactions"]
        assert kinds(screen.rest()) == ["Time over!", "ada wins!"]


@pytest.fixture
def watched(monkeypatch):
    """A gallery with one visualiser, and the far end of that one's socket."""
    monkeypatch.setattr(graphics, "READY_SECONDS", 0.01)
    gallery = graphics.Gallery(Pace(0.2, False, False), lambda: None)
    gallery.introduce([])
    with socket.create_server(("127.0.0.1", 0)) as listener:
        screen = Client(listener.getsockname()[1])
        with listener.accept()[0] as near:
            visualiser = gallery.welcome(Connection(near))
            visualiser.on_line(json.dumps(HELLO).encode())
            assert screen.on_line()["status"]

            def heard():
                near.shutdown(socket.SHUT_WR)
                return kinds(screen.rest())

            yield gallery, visualiser, heard
        screen.close()


@pytest.mark.parametrize(("ready_before", "turns"), [({1, 4}, [0, 1, 4]), ((), [0, 1, 2, 3, 4])])
def test_a_slow_visualiser_misses_turns_and_a_mute_one_sees_all(watched, ready_before, turns):
    gallery, visualiser, heard = watched
    waits = 0
    for turn in range(5):
        news = News([], turn, ("S",), (), ())
        if turn in ready_before:
            visualiser.on_line(b"{message:ready}")
        if turn:
            waits += visualiser.is_awaited and not visualiser.is_ready
            run_blocking(gallery.await_ready())
        gallery.show_gamestate(news, ())
        gallery.show_outcome(news)
    assert heard() == [kind for turn in turns for kind in (turn, "endturn", "endactions")]
    assert waits == 1


def test_subtitles_tell_of_the_turn_time_and_the_clock(watched):
    gallery, visualiser, heard = watched
    for word in b"faster", b"faster", b"slower":
        visualiser.on_line(b"{message:%b}" % word)
    for seconds_left in 61, 59, 58, 19:
        gallery.count_down(seconds_left)
    changes = ["Delay changed to 100", "Can't go faster", "Delay changed to 200"]
    assert heard() == changes + [f"{seconds} seconds left!" for seconds in (60, 30, 20)]
