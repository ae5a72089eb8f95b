"""`arena serve --watch`, as browsers and worse spectators meet it."""

import base64
import contextlib
import gzip
import http.client
import json
import re
import socket
import sys
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import msgspec
import pytest

import arena
from arena.core import limits
from arena.core.drawing.artist import Chip, Panel, Row, Scene
from arena.core.drawing.shapes import Fog, Piece, Secret, Text
from arena.core.errors import Fault, InputError
from arena.core.player import Reply
from arena.core.replay.file_format import read_replay
from arena.core.results import Result
from arena.viewer.broadcast import Broadcast
from arena.viewer.scene_builder import ReplayScenes, StepScenes
from arena.viewer.spectator_filter import SpectatorFilter
from tests.games.skyport.tcp_client import DONE, LOADOUT, Client
from tests.serving import HOST, PATIENCE, serve
from tests.support import eventually


@pytest.fixture(scope="module")
def replay(tmp_path_factory):
    path = tmp_path_factory.mktemp("live") / "race.arena"
    arena.run("roborally", ["smart"] * 2, rounds=2, seed=987654321, replay=path, in_process=True)
    return path


@pytest.fixture
def broadcast():
    with contextlib.closing(Broadcast("roborally", HOST, 0, print)) as opened:
        yield opened


def recorded(replay, broadcast, title="Final"):
    """The replay's match, of which each `next` plays one step."""
    header, (*steps, ending) = read_replay(replay)

    def play(recorder, watchers, listeners):
        for step in steps:
            yield
            for watch in watchers:
                watch(step)
        return Result(header.game, header.seed, ending.rounds, None, ending.players)

    match = broadcast.play(title, SimpleNamespace(header=header, play=play), None, [])
    next(match)
    return match


def get(url, path, **headers):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=PATIENCE)
    connection.request("GET", path, headers=headers)
    return connection.getresponse()


def bulletins(stream):
    return [json.loads(line[6:]) for line in stream if line.startswith(b"data: ")]


def acts(heard):
    reels = [one["reel"]["acts"] for one in heard if "reel" in one]
    return [act for reel in reels for act in json.loads(gzip.decompress(base64.b64decode(reel)))]


def page_of(server):
    assert server.port
    return re.search(r"watch at (\S+)", server.output)[1]


def test_nothing_secret_passes_the_censor():
    def act(word):
        secret = Secret((0,), (Text(0, 0, word, 1),))
        shapes = secret, Fog(0, len(word), 0, 1, 1), Piece(0, 0, (secret, Text(0, 0, "seen", 1)))
        rows = Row("hand", (Chip(word),), (0,)), Row("lives", (Chip("three"),))
        panels = Panel(1, (2, 3), rows), Panel(len(word), (len(word), 9), rows, (1,))
        reply = Reply(0, word, faults=(Fault("invalid", word, word),), output=word)
        return StepScenes(1, [Scene("caption", shapes, shapes, panels, text=word)], [reply])

    public = SpectatorFilter().act(act("ace"))
    assert public == SpectatorFilter().act(act("queen"))
    assert all(word in msgspec.json.encode(public) for word in (b"seen", b"three", b"invalid"))


def test_a_latecomer_gets_the_same_game_and_nobody_gets_a_hand(replay, broadcast):
    match = recorded(replay, broadcast)
    with get(broadcast.url, "/1/feed") as early:
        while early.readline() != b"event: caught-up\n":
            pass
        list(match)
        rest = bulletins(early)
    late = bulletins(get(broadcast.url, "/1/feed"))
    assert late[2:] == rest
    whole = list(ReplayScenes(replay).acts())
    assert len(acts(late)) == 1 + len(whole)
    assert any(row.seats for act in whole for row in act.scenes[0].panels[0].rows)
    panels = [panel for scenes, _ in acts(late) for scene in scenes for panel in scene[3]]
    rows = [row for panel in panels for row in msgspec.convert(panel, Panel).rows]
    assert rows and not any(row.seats for row in rows)
    assert not any(reply.get("answer") for _, replies in acts(late) for reply in replies)
    assert "finale" in late[-1] and "987654321" not in json.dumps(late)


def test_a_broken_connection_is_taken_up_where_it_broke(replay, broadcast):
    list(recorded(replay, broadcast))
    lines = get(broadcast.url, "/1/feed").readlines()
    again = get(broadcast.url, "/1/feed", **{"Last-Event-ID": lines[0][4:].strip()})
    assert bulletins(again) == bulletins(lines)[1:]
    with get(broadcast.url, "/1/feed", **{"Last-Event-ID": "of-another-server-1"}) as stale:
        assert stale.status == 410


def test_games_are_listed_as_text_and_old_ones_are_dropped(replay, broadcast, monkeypatch):
    monkeypatch.setattr(limits, "FINISHED_BROADCASTS", 1)
    running = recorded(replay, broadcast, "<b>long")
    for title in ("old", "abandoned", "new"):
        recorded(replay, broadcast, title).close()
    listing = get(broadcast.url, "/").read().decode()
    assert re.findall(r'/">(.*?)</a>', listing) == ["&lt;b&gt;long", "new", "abandoned"]
    assert "stopped" in bulletins(get(broadcast.url, "/3/feed"))[-1]["stop"]
    with get(broadcast.url, "/2/") as dropped:
        assert dropped.status == 404
    running.close()


def test_a_game_past_the_size_limit_says_so(replay, broadcast, monkeypatch):
    monkeypatch.setattr(limits, "BROADCAST_BYTES", 100)
    list(recorded(replay, broadcast))
    assert "too long" in bulletins(get(broadcast.url, "/1/feed"))[-1]["stop"]


def test_silent_spectators_hold_up_no_game_and_are_limited(replay, broadcast, monkeypatch):
    monkeypatch.setattr(limits, "SPECTATORS", 2)
    match, address = recorded(replay, broadcast), (HOST, urlsplit(broadcast.url).port)
    with socket.create_connection(address), get(broadcast.url, "/1/feed") as unread:
        with socket.create_connection(address, PATIENCE) as third:
            assert third.recv(1) == b""
        list(match)
        assert "finale" in bulletins(unread)[-1]


def test_a_port_in_use_is_refused_by_its_flag(broadcast):
    with pytest.raises(InputError, match="another --watch-port"):
        Broadcast("skyport", HOST, urlsplit(broadcast.url).port, print)


def test_the_roborally_server_shows_games_side_by_side():
    with serve("roborally", "--watch") as server:
        for name in ("Ann", "Bob"):
            client = server.connect()
            client.send(f"INTRODUCE | test\nREGISTER | {name}")
            client.send(f"CREATE_GAME | First Lap | {name} alone\nSTART_GAME")
            client.until("CHOOSE")
        streams = [get(page_of(server), f"/{number}/feed") for number in (1, 2)]
        server.hang_up()
        heard = [bulletins(stream) for stream in streams]
    assert [one[0]["head"]["names"] for one in heard] == [["Ann"], ["Bob"]]


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_browser_follows_skyport_to_its_standings(browser):
    with serve("skyport", "--watch", "--players", 1, "--rounds", 3, "--turn-time", 30) as server:
        assert page_of(server).startswith(f"http://{HOST}:")
        ada = server.connect(Client).join("ada")
        ada.say(LOADOUT)
        ada.await_turn()
        ada.say(DONE)
        ada.await_turn()
        with browser.new_page() as page:
            errors = []
            for event in ("pageerror", "console"):
                page.on(event, lambda error: errors.append(error))
            page.goto(page_of(server))
            page.get_by_role("link", name="Skyport").click()
            page.locator("#round", has_text="1").wait_for()
            assert page.is_visible("#live") and page.is_hidden("#seat")
            ada.say(DONE)
            ada.play_out()
            page.locator("#live").wait_for(state="detached")
            page.locator("#rounds", has_text="of 3").wait_for()
            page.keyboard.press("End")
            (player,) = ReplayScenes(next(Path("replays").iterdir())).ending.players
            assert page.inner_text("#standings .score") == str(player.score)
            assert (errors, page.inner_text("#about")) == ([], "")
        server.hang_up()
        eventually(lambda: "stays on show" in server.output)
        server.interrupt()
        assert server.process.wait(PATIENCE) == 0
