"""A game recorded from skyport-logic is played again over TCP, from both of its sides."""

import json
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.conformance.recorded import KEPT
from tests.games.skyport.tcp_client import DONE, LOADOUT, Client, graphics_port
from tests.serving import PATIENCE, serve
from tests.support import run_json
from tests.test_docs import blocks

MAP = "players 2\nsize 4\ndescription recorded\nS\nG G\nV R G\nG E R G\nC G O\nG G\nS\n"
SEED = 2  # as in the recording, ada starts on 0,0 and moves first
ROUNDS = 7
# These ran to the deadline. All other turns must end by themselves, or the clients give up.
SHORT_TURNS = {2, 8, 12}


def recording(side):
    """Pairs of "<" (to the server) or ">", and a line."""
    text = (KEPT / "skyport" / f"{side}-transcript.txt").read_text("utf-8")
    return re.findall(r"^[\d.]+ ([<>]) (.*)", text, re.M)


def received(side):
    return [json.loads(line) for way, line in recording(side) if way == ">"]


def by_turn(lines):
    """Each line as a message, with the number of the gamestate before it."""
    turn = None
    for way, line in lines:
        message = json.loads(line)
        turn = message.get("turn", turn)
        yield turn, way, message


def answers(name):
    """What a bot sends after each gamestate. Bob's side is known from the broadcasts alone."""
    script = {0: [{**LOADOUT, "primary-weapon": "droid"}]} if name == "bob" else {}
    for turn, way, message in by_turn(recording("bot")):
        if (way == "<") if name == "ada" else (message.pop("from", None) == "bob"):
            script.setdefault(turn, []).append(message)
    return script


def play(bot):
    script = answers(bot.name)
    for message in map(json.loads, iter(bot.read, None)):
        if (turn := message.get("turn")) is not None:
            if turn in script:
                bot.say(*script[turn])
            if turn in SHORT_TURNS and message["players"][0]["name"] == bot.name:
                bot.say(DONE)


def watch(visualiser):
    for message in map(json.loads, iter(visualiser.read, None)):
        if message.get("message") == "endactions":
            visualiser.say({"message": "ready"})


def replayed(folder, *options):
    """The lines that each client received."""
    (folder / "recorded.skyportmap").write_text(MAP)
    words = ["--map", "recorded.skyportmap", "--seed", SEED, "--rounds", ROUNDS, *options]
    with serve("skyport", *words, "--turn-time", 2 * PATIENCE, folder=folder) as server:
        visualiser = server.connect(Client, graphics_port(server))
        visualiser.ask(recording("graphics")[0][1])
        ada, bob = (server.connect(Client).join(name) for name in ("ada", "bob"))
        with ThreadPoolExecutor(3) as pool:
            for job in [
                pool.submit(watch, visualiser),
                pool.submit(play, ada),
                pool.submit(play, bob),
            ]:
                job.result()
        server.hang_up()
        assert server.process.wait(PATIENCE) == 0
    return {"ada": ada.heard, "bob": bob.heard, "screen": visualiser.heard}


@pytest.fixture(scope="module")
def lines_received(tmp_path_factory):
    return replayed(tmp_path_factory.mktemp("recorded"))


def comparable(messages):
    """Ignore the texts of errors. Compare as JSON, because in Python True == 1 == 1.0."""
    return [
        json.dumps({**message, "error": "..."} if message.get("error") else message, sort_keys=True)
        for message in messages
    ]


def test_a_bot_gets_the_same_lines_as_from_skyport_logic(lines_received):
    assert comparable(map(json.loads, lines_received["ada"])) == comparable(received("bot"))


def test_the_other_bot_gets_the_same_lines_except_the_error(lines_received):
    expected = [message for message in received("bot") if "error" not in message]
    assert comparable(map(json.loads, lines_received["bob"])) == comparable(expected)


def test_a_visualiser_gets_the_same_lines_as_from_skyport_logic(lines_received):
    # A game of so many rounds has no countdown, and the closing subtitles come once, not for ever.
    *expected, again = (m for m in received("graphics") if "seconds left" not in m.get("text", ""))
    assert again["text"] == "Time over!"
    assert comparable(map(json.loads, lines_received["screen"])) == comparable(expected)


def test_lines_are_compact(lines_received):
    for line in lines_received["ada"] + lines_received["screen"]:
        assert line == json.dumps(json.loads(line), separators=(",", ":"))


def test_the_documented_dialect_differs_in_positions_and_turn_0_alone(tmp_path):
    expected = [
        json.loads(re.sub(r'"(\d+), (\d+)"', r'"\1,\2"', line))
        for way, line in recording("bot")
        if way == ">"
    ]
    expected[1]["players"] = []
    lines = replayed(tmp_path, "--dialect", "documented")["ada"]
    assert comparable(map(json.loads, lines)) == comparable(expected)


def test_the_protocol_pages_bot_plays(tmp_path):
    (tmp_path / "ada.py").write_text(blocks("docs/skyport/protocol.md", "python")[0])
    (tmp_path / "bot.yaml").write_text(json.dumps({"run": [sys.executable, "ada.py", "{port}"]}))
    ada, _ = run_json("skyport", "--bots", tmp_path, "random", "--rounds", 10)["players"]
    assert (ada["name"], ada["first_faults"]) == ("ada", [])
