"""`arena join roborally` as a real process."""

import contextlib
import os
import re
import socket
import subprocess
from pathlib import Path

import pytest

from arena.games.roborally.wire.dialects import DIALECTS
from tests.games.roborally.client.server_lines import ANY_DIRECTION, OPENING
from tests.serving import HOST, PATIENCE, serve
from tests.support import ARENA, eventually, kit, require

# The same game each time, however slow the machine.
REPEATABLE = "--set", "timeout=60", "--set", "deck_seed=1"


@pytest.fixture
def start():
    """Starts a client, which does not outlive the test."""
    with contextlib.ExitStack() as stack:

        def start(*command, **environment):
            process = subprocess.Popen(
                [*map(str, command)],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                env={**os.environ, "ARENA_PASSWORD": "", **environment},
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def join(bot, port, *words):
    return *ARENA, "join", "roborally", bot, "--port", port, *words


def outcome(process):
    output = process.communicate(timeout=120)[0]
    return process.returncode, output


@pytest.mark.parametrize("dialect", DIALECTS)
def test_two_bots_find_each_other_and_play(start, dialect):
    with serve("roborally", "--dialect", dialect, *REPEATABLE) as server:
        for process in [start(*join("smart", server.port)) for _ in range(2)]:
            status, output = outcome(process)
            assert status == 0, output
            assert re.search(r"Game over after \d+ turns: 1\. smart", output)
            assert "smart 2" in output
            assert "ran out" not in output and ", round " not in output


NOISY = """
class Noisy:
    def program(self, situation):
        print("thinking in turn", situation.turn)
        if situation.turn == 2: raise ValueError("oops")
        if situation.turn == 3: raise SystemExit
        return []
players = [Noisy()]
"""


def test_refusals_output_and_faults_reach_the_user(start):
    Path("noisy.py").write_text(NOISY)
    with serve("roborally", "--password", "secret", *REPEATABLE) as server:
        ann = server.connect()
        ann.send("INTRODUCE | test | secret\nREGISTER | Ann")
        ann.until("REGISTRATION_SUCCESSFUL")

        def start_join(*words):
            return start(*join("noisy.py", server.port, *words), ARENA_PASSWORD="secret")

        alone = start_join("--scenario", "First Lap", "--game", "Solo", "--players", 1)
        refused = {
            "the server refused the password": start_join("--password", "guess"),
            "the name 'Ann' is taken": start_join("--name", "Ann"),
            "the server has no game 'Final'": start_join("--name", "Ben", "--game", "Final"),
            "--game cannot contain '|'": start_join("--game", "a|b"),
        }
        for problem, process in refused.items():
            status, output = outcome(process)
            assert (status, output.startswith(f"arena: {problem}")) == (2, True), output
        status, output = outcome(alone)
    assert status == 0
    assert "[noisy] thinking in turn 1\nnoisy, round 1, invalid: program returned 0 cards" in output
    assert "round 2, error: ValueError: oops (noisy.py, line 5)" in output
    assert "round 3, crash: SystemExit" in output
    assert output.endswith("The bot cannot go on, and leaves the game.\n")


SLOW = """
import pathlib, time
class Slow:
    program = None
    def spawn_direction(self, situation, directions):
        pathlib.Path({folder!r}, "thinking").touch()
        while not pathlib.Path({folder!r}, "too late").exists():
            time.sleep(0.01)
        return directions[3 if situation.turn else 1]
players = [Slow()]
"""


def test_a_late_answer_is_dropped_and_a_lost_server_is_an_error(start):
    Path("slow.py").write_text(SLOW.format(folder=str(Path.cwd())))
    with socket.create_server((HOST, 0)) as listener:
        listener.settimeout(PATIENCE)
        process = start(*join("slow.py", listener.getsockname()[1], "--name=Ann", "--game=G"))
        with listener.accept()[0] as server, server.makefile(encoding="utf-8") as lines:
            server.settimeout(PATIENCE)
            server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            server.sendall(OPENING + ANY_DIRECTION)
            eventually(Path("thinking").exists)
            server.sendall(b"TIMEOUT | Ann | SPAWN_DIRECTION\nNEW_TURN | 1\n" + ANY_DIRECTION)
            Path("too late").touch()
            choice = next(line for line in lines if line.startswith("GAME_CHOICE"))
    assert choice == "GAME_CHOICE | SPAWN_DIRECTION | 3\n"
    status, output = outcome(process)
    assert status == 1
    assert "time for SPAWN_DIRECTION ran out" in output
    assert output.endswith("arena: the server closed the connection before the game was over.\n")


def test_the_javascript_client_creates_a_game_or_joins_it(start):
    require("node")
    client = "node", kit("roborally", "javascript") / "client.js"
    with serve("roborally", *REPEATABLE) as server:
        watcher = server.connect()
        watcher.send("INTRODUCE | test\nREGISTER | Ann")
        watcher.until("REGISTRATION_SUCCESSFUL")
        master = start(*client, HOST, server.port)
        watcher.until("GAME_CREATED")
        second = start(*client, ARENA_HOST=HOST, ARENA_PORT=str(server.port))
        for status, output in map(outcome, (master, second)):
            assert (status, output.startswith("Game over. Arrived: javascript")) == (0, True), (
                output
            )
