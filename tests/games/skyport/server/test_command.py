import json
import re
import select
import socket
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import arena
from arena.core.errors import InputError
from arena.core.replay.file_format import read_replay
from arena.games.skyport.server import admission, command
from tests.games.skyport.tcp_client import DONE, LOADOUT, Client, action
from tests.serving import PATIENCE, serve
from tests.support import ARENA, eventually


def enter(server, name):
    client = server.connect(Client).join(name)
    client.say(LOADOUT)
    return client


def saved_steps(server):
    server.hang_up()
    assert server.process.wait(PATIENCE) == 0
    (path,) = Path("replays").iterdir()
    assert arena.verify(path).ok
    header, (*steps, _) = read_replay(path)
    return header, steps


def test_seats_are_taken_by_handshake_and_freed_by_leaving():
    with serve("skyport", "--rounds", 1, "--set", "start_timeout=0.3") as server:
        leaver = server.connect(Client).join("ada")
        ada = server.connect(Client)
        assert "taken" in ada.ask("{message:connect,revision:1,name:ada}")
        leaver.close()
        eventually(lambda: "ada closed" in server.output)
        ada.join("ada").say(LOADOUT)
        unarmed, late = server.connect(Client).join("bob"), server.connect(Client)
        assert "full" in late.ask("{message:connect,revision:1,name:cy}")
        assert late.rest() == []
        assert "no valid loadout" in unarmed.rest()[-1]
        assert ada.play_out()["turn"] == 2
        saved_steps(server)
        assert re.search(r"1 +bob +-20.*1 timeout", server.output)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_lets_the_turn_finish_and_saves_the_game():
    with serve("skyport", "--players", 1) as server:
        ada = enter(server, "ada")
        ada.await_turn()
        server.interrupt()
        eventually(lambda: "ends with this turn" in server.output)
        ada.say(action("mine"), DONE)
        assert "gamestate" not in "".join(ada.rest())
        header, steps = saved_steps(server)
    assert (steps[-1].time_up, steps[-1].replies[0].answer) == (True, [{"type": "mine"}])
    assert header.settings["seconds"] == 300


def test_full_turns_last_until_the_clock_ends_the_game():
    with serve(
        "skyport", "--players", 1, "--seconds", 0.3, "--turn-time", 0.2, "--full-turns"
    ) as s:
        enter(s, "ada").play_out()
        _, (_, *turns) = saved_steps(s)
    assert turns[-1].time_up
    assert len(turns) <= 2


@pytest.mark.parametrize("answer", [DONE, action("mine")])
def test_thinking_time_ends_with_the_answer_and_not_with_the_full_turn(answer):
    flags = "--players", 1, "--rounds", 1, "--turn-time", 0.4, "--full-turns", "--set", "pause=0"
    with serve("skyport", *flags) as server:
        ada = server.connect(Client).join("ada")
        started = time.perf_counter()
        ada.say(LOADOUT)
        ada.await_turn()
        ada.say(answer, LOADOUT)
        ada.read()  # The error about the second loadout shows that the answer has arrived.
        answered = time.perf_counter()
        ada.rest()
        assert time.perf_counter() - started >= 0.4
        _, (_, turn) = saved_steps(server)
    assert 0 < turn.replies[0].wall <= 1e6 * (answered - started)


def test_a_bot_back_from_silence_catches_up_and_is_waited_for_again():
    with serve("skyport", "--players", 1, "--turn-time", 0.12) as server:
        ada = enter(server, "ada")
        while ada.await_turn()["turn"] < 6:
            pass
        for _ in range(4):  # its answers to the turns that it missed
            ada.say(action("upgrade", weapon="laser"), DONE)
            time.sleep(0.015)
        # With `turn`, this ends only a turn that is still open when the bot gets to it.
        for _ in range(12):
            ada.say({**DONE, "turn": ada.await_turn()["turn"]})
        _, steps = saved_steps(server)
    assert sum(bool(step.replies[0].answer) for step in steps[1:]) <= 1
    assert any(not step.replies[0].faults and not step.replies[0].answer for step in steps[7:])


def test_wait_stays_in_turn_0_until_enter():
    words = [*ARENA, "serve", "skyport", "--port=0", "--players=1", "--rounds=1", "--wait"]
    with subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            serving = next(line for line in server.stdout if line.startswith("Serving"))
            ada = Client(int(re.search(r"port (\d+)", serving)[1])).join("ada")
            ada.say(LOADOUT)
            assert ada.read_message()["turn"] == 0
            assert not select.select([ada.socket], [], [], 0.3)[0]
            print(file=server.stdin, flush=True)
            assert ada.play_out()["turn"] == 1
            ada.close()
            assert server.wait(PATIENCE) == 0
        finally:
            server.kill()


def test_silent_sockets_make_room_for_a_bot():
    with serve("skyport") as server:
        port = server.port
        oldest, *_ = (server.connect(Client, port) for _ in range(admission.MAX_PENDING))
        server.connect(Client).join("ada")
        assert "no handshake" in json.loads(oldest.rest()[0])["error"]


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        ("--players 0", "--map"),
        ("--players 999", "not 999"),
        ("--players 3 --map duel", "too few for 3"),
        ("--turn-time 0", "turn_time cannot be"),
        ("--dialect klingon", "dialect cannot be"),
        ("--replay a --no-replay", "not both"),
        ("", "in use"),
    ],
)
def test_bad_input_is_refused_before_anybody_connects(words, problem):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match=problem):
        port = str(taken.getsockname()[1])
        command.app([*words.split(), "--port", port], obj=SimpleNamespace(say=print))
    assert not Path("replays").exists()


def test_a_bot_that_takes_each_read_for_one_message_gets_its_gamestates_alone():
    with serve("skyport", "--players", 1, "--rounds", 2, "--set", "pause=0.05") as server:
        ada, turns = enter(server, "ada"), []
        while data := ada.socket.recv(4096):
            if b"gamestate" in data:
                turns.append(json.loads(data)["turn"])
                ada.say(DONE)
    assert turns == [0, 1, 2]


def test_the_game_goes_on_when_nobody_reads_what_the_server_prints():
    words = [*ARENA, "serve", "skyport", "--port", "0", "--players", "1", "--rounds", "2"]
    server = subprocess.Popen([*words, "--replay", "unheard.arena"], stdout=subprocess.PIPE)
    try:
        with server.stdout as lines:
            port = next(found[1] for line in lines if (found := re.search(rb"port (\d+)\.", line)))
        ada = Client(int(port)).join("ada")
        ada.say(LOADOUT)
        ada.play_out()
        ada.close()
        assert server.wait(PATIENCE) == 0
    finally:
        server.kill()
    assert arena.verify("unheard.arena").round == 2
