"""Whatever a bot sends or does to itself, its match ends with a result that can be stored."""

import dataclasses
import sys

import msgspec
import pytest

from arena.core.registry import find_game
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.play_job import play_job
from arena.tournament.records import PlayedMatch
from arena.transports.sandbox.limits import SandboxLimits
from tests.support import require_sandbox
from tests.tournament.jobs import snapshot

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the bots use Linux's signals")

PYTHON = """
import gc, os, shutil

def forge(line):
    [process] = [one for one in gc.get_objects() if type(one).__name__ == "BotProcess"]
    process._encode = lambda _: line

class Bot:
    name = player_name = "\\ud800\\0"

    def move(self, *_):
        {}
        return []

    act = program = spawn_direction = move

players = [Bot()]
"""
LINES = {
    "large picks": "forge(b'[[%d,-%d]]' % (2**70, 2**70))",
    "large time": "forge(b'[null,[],\"\",1e308]')",
    "made-up fault": r"""forge(rb'[null,[{"kind":"error","cause":"\u0000"}],"\u0000",1e9]')""",
    "forged surrogate": r"""forge(rb'[null,[],"\ud800"]')""",
    "nesting": """forge(b'[null,[],"",0,' + b'[' * 100_000)""",
    "surrogate": r"print('\ud800\0'); raise OSError(28, 'No space left on device \ud800\0')",
    "deleted folder": "shutil.rmtree(os.getcwd()); shutil.rmtree(os.path.dirname(__file__))",
    "locked folder": "os.chmod(os.path.dirname(__file__), 0); os.chmod('.', 0)",
    "deep folder": "os.chdir(os.path.dirname(__file__)); "
    "[(os.mkdir('a'), os.chdir('a')) for _ in range(1100)]; os._exit(1)",
    "killed group": "os.killpg(0, 9)",
    "killed reaper": "os.kill(os.getppid(), 9)",
}
SCRIPTS = {
    "tag": "echo 'moves: !%ED%A0%80 x'",
    "surrogate": r"""printf '%s\n' 'player_name: "\ud800\0"'""",
    "large mine": "echo 'mines: [[99999999999999999999999, -1], [1e999, 1]]'",
    "deleted folder": 'rm -r "$PWD"',
    "locked folder": "chmod 0 .",
    "killed group": "kill -9 0",
}


def assert_has_result(folder, game, bot, sandbox=None):
    settings = find_game(game).game.settings_type(rounds=2)
    match = make_job(game, settings, None, 1, {"ada": bot}, keep="viewer", sandbox=sandbox)
    played = play_job(match, folder)
    assert isinstance(played, PlayedMatch), played
    assert msgspec.msgpack.decode(msgspec.msgpack.encode(played), type=PlayedMatch) == played
    assert played.result.players[0].cpu_seconds >= 0


@pytest.mark.parametrize("case", LINES)
def test_a_python_bot(tmp_path, case):
    game = {"large picks": "roborally", "surrogate": "skyport"}.get(case, "robotrace")
    assert_has_result(tmp_path, game, snapshot(tmp_path, PYTHON.format(LINES[case])))


@pytest.mark.parametrize("case", SCRIPTS)
def test_a_program(tmp_path, case):
    bot = snapshot(tmp_path, f"#!/bin/sh\n{SCRIPTS[case]}\n", "go.sh")
    assert_has_result(tmp_path, "robotrace", bot)


@pytest.mark.parametrize("case", ["deleted folder", "locked folder", "killed group"])
def test_a_program_in_the_sandbox(tmp_path, case):
    require_sandbox()
    bot = snapshot(tmp_path, f"#!/bin/sh\n{SCRIPTS[case]}\n", "go.sh")
    assert_has_result(tmp_path, "robotrace", bot, SandboxLimits())


CLIENT = """
import os, socket, sys
wire = socket.create_connection(("127.0.0.1", int(os.environ["ARENA_PORT"])))
wire.sendall({first!r})
for line in wire.makefile("rb"):
    if b"CHOOSE" in line or b"gamestate" in line:
        wire.sendall({later!r})
"""
TCP = {
    "roborally": (
        b"INTRODUCE | \0\nREGISTER | ada\nJOIN_GAME | \xed\xa0\x80\0\n",
        b"GAME_CHOICE | SPAWN_DIRECTION | %d\nLEAVE_GAME\nJOIN_GAME | \0\n" % 2**70,
    ),
    "skyport": (
        b"{message: connect, revision: 1, name: ada}\n"
        b"{message: loadout, primary-weapon: droid, secondary-weapon: mortar}\n",
        b"{message: action, type: '\\ud800\\u0000'}\n%b\n{message: done}\n" % (b"[" * 9999),
    ),
}


@pytest.mark.parametrize("game", TCP)
def test_a_program_on_a_socket(tmp_path, game):
    first, later = TCP[game]
    (tmp_path / "client").write_text(CLIENT.format(first=first, later=later))
    command = f"run: [{sys.executable}, {tmp_path}/client, '{{port}}']"
    assert_has_result(tmp_path, game, snapshot(tmp_path, f"version: 1\n{command}", "bot.yaml"))


@pytest.mark.parametrize("answer", [f"[{2**70}]", r'"\ud800"', "[" * 9999], ids=range(3))
def test_a_program_that_writes_json_lines(tmp_path, monkeypatch, answer):
    box = dataclasses.replace(find_game("roborally"), program_player=None)
    monkeypatch.setattr("arena.tournament.execution.play_job.find_game", lambda _: box)
    script = f"#!/bin/sh\nwhile read -r line; do printf '%s\\n' '{{\"answer\": {answer}}}'; done"
    assert_has_result(tmp_path, "roborally", snapshot(tmp_path, script, "go.sh"))
