"""`arena serve --watch`, with browsers and with spectators that misbehave."""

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
from arena.core.drawing.artist import Panel
from arena.core.errors import InputError
from arena.core.replay.file_format import read_replay
from arena.core.results import Result
from arena.viewer import password_check
from arena.viewer.broadcast import Broadcast
from arena.viewer.scene_builder import ReplayScenes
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


def play_replay(replay, broadcast, title="Final"):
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


def events(stream):
    return [json.loads(line[6:]) for line in stream if line.startswith(b"data: ")]


def decode_steps(received):
    chunks = [one["chunk"]["acts"] for one in received if "chunk" in one]
    return [
        step_scenes
        for chunk in chunks
        for step_scenes in json.loads(gzip.decompress(base64.b64decode(chunk)))
    ]


def watch_url(server):
    assert server.port
    return re.search(r"watch at (\S+)", server.output)[1]


def test_a_late_spectator_gets_the_same_match_and_no_hand_of_cards(replay, broadcast):
    match = play_replay(replay, broadcast)
    with get(broadcast.url, "/1/feed") as early:
        while early.readline() != b"event: caught-up\n":
            pass
        list(match)
        rest = events(early)
    late = events(get(broadcast.url, "/1/feed"))
    assert late[2:] == rest
    whole = list(ReplayScenes(replay).steps())
    assert len(decode_steps(late)) == 1 + len(whole)
    assert any(row.seats for step_scenes in whole for row in step_scenes.scenes[0].panels[0].rows)
    panels = [panel for scenes, _ in decode_steps(late) for scene in scenes for panel in scene[3]]
    rows = [row for panel in panels for row in msgspec.convert(panel, Panel).rows]
    assert rows and not any(row.seats for row in rows)
    assert not any(reply.get("answer") for _, replies in decode_steps(late) for reply in replies)
    assert "ending" in late[-1] and "987654321" not in json.dumps(late)


def test_a_broken_connection_resumes_after_its_last_event(replay, broadcast):
    list(play_replay(replay, broadcast))
    lines = get(broadcast.url, "/1/feed").readlines()
    again = get(broadcast.url, "/1/feed", **{"Last-Event-ID": lines[0][4:].strip()})
    assert events(again) == events(lines)[1:]
    with get(broadcast.url, "/1/feed", **{"Last-Event-ID": "of-another-server-1"}) as stale:
        assert stale.status == 410


def test_matches_are_listed_as_text_and_old_matches_are_dropped(replay, broadcast, monkeypatch):
    monkeypatch.setattr(limits, "FINISHED_BROADCASTS", 1)
    running = play_replay(replay, broadcast, "<b>long")
    for title in ("old", "abandoned", "new"):
        play_replay(replay, broadcast, title).close()
    listing = get(broadcast.url, "/").read().decode()
    assert re.findall(r'/">(.*?)</a>', listing) == ["&lt;b&gt;long", "new", "abandoned"]
    assert "stopped" in events(get(broadcast.url, "/3/feed"))[-1]["stop"]
    with get(broadcast.url, "/2/") as dropped:
        assert dropped.status == 404
    running.close()


def test_a_match_past_the_size_limit_says_so(replay, broadcast, monkeypatch):
    monkeypatch.setattr(limits, "BROADCAST_BYTES", 100)
    list(play_replay(replay, broadcast))
    assert "too long" in events(get(broadcast.url, "/1/feed"))[-1]["stop"]


def test_silent_spectators_block_no_match_and_are_limited(replay, broadcast, monkeypatch):
    monkeypatch.setattr(limits, "SPECTATORS", 2)
    match, address = play_replay(replay, broadcast), (HOST, urlsplit(broadcast.url).port)
    with socket.create_connection(address), get(broadcast.url, "/1/feed") as unread:
        with socket.create_connection(address, PATIENCE) as third:
            assert third.recv(1) == b""
        list(match)
        assert "ending" in events(unread)[-1]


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
        streams = [get(watch_url(server), f"/{number}/feed") for number in (1, 2)]
        server.hang_up()
        received = [events(stream) for stream in streams]
    assert [one[0]["head"]["names"] for one in received] == [["Ann"], ["Bob"]]


def basic(password):
    return "Basic " + base64.b64encode(f"anybody:{password}".encode()).decode()


def test_a_roborally_game_with_a_password_is_shown_only_for_that_password():
    with serve("roborally", "--watch", "--dialect", "jar") as server:
        ann, bob = server.connect(), server.connect()
        ann.send("INTRODUCE | test\nREGISTER | Ann\nCREATE_GAME | First Lap | Final | 7 | se:same")
        ann.until("GAME_CREATED")
        bob.send("INTRODUCE | test\nREGISTER | Bob\nCREATE_GAME | First Lap | Final | 7 | guess")
        bob.until("NAME_ALREADY_IN_USE")
        ann.send("START_GAME")
        ann.until("CHOOSE")
        url = watch_url(server)
        listing = get(url, "/").read()
        assert b"Final" in listing and b"Ann" not in listing and b"se:same" not in listing
        stream = get(url, "/1/feed", Authorization=basic("se:same"))
        for path, headers in (
            ("/1/", {}),
            ("/1/feed", {}),
            ("/1/", {"Authorization": basic("guess")}),
        ):
            with get(url, path, **headers) as refused:
                assert refused.status == 401
                assert refused.headers["WWW-Authenticate"].startswith("Basic ")
        server.hang_up()
        assert events(stream)[0]["head"]["names"] == ["Ann"]


@pytest.mark.parametrize("wrong", [basic("guess"), basic(""), "Basic ä", ""])
def test_after_a_wrong_password_only_that_address_must_wait(wrong, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(password_check, "time", clock)
    status = password_check.PasswordCheck().status
    assert status("süß", wrong, "first") == 401
    assert [status("süß", basic("süß"), address) for address in ("first", "second")] == [429, 200]
    clock.monotonic = lambda: password_check.RETRY_SECONDS
    assert status("süß", basic("süß"), "first") == 200


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_browser_follows_skyport_to_its_standings(browser):
    with serve("skyport", "--watch", "--players", 1, "--rounds", 3, "--turn-time", 30) as server:
        assert watch_url(server).startswith(f"http://{HOST}:")
        ada = server.connect(Client).join("ada")
        ada.say(LOADOUT)
        ada.await_turn()
        ada.say(DONE)
        ada.await_turn()
        with browser.new_page() as page:
            errors = []
            for event in ("pageerror", "console"):
                page.on(event, lambda error: errors.append(error))
            page.goto(watch_url(server))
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
        eventually(lambda: "can still watch" in server.output)
        server.interrupt()
        assert server.process.wait(PATIENCE) == 0
