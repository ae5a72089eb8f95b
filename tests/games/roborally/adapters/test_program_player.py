import dataclasses
import json
import shutil
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import arena
from arena.core.replay.file_format import read_replay
from arena.games.roborally.wire.dialects import DIALECTS
from tests.serving import serve
from tests.support import ROOT, arena_command, eventually, kit, require

PROGRAMS = Path(__file__).parent / "programs"
YARD = "Name: Yard\nMin. Players: 1\nMax. Players: 8\nDifficulty: Easy\nLength: Short\nCourse:\n"


@pytest.fixture(autouse=True)
def yard():
    """Nothing here can hurt a robot much, and the checkpoint is walled in."""
    rows = [["_"] * 40 for _ in range(30)]
    rows[0][0] = "CP1[W W W W]"
    for seat in range(8):
        rows[15][12 + 2 * seat] = f"SP{seat + 1}"
    Path("yard.txt").write_text(YARD + "\n".join(map(" ".join, rows)))


def program(*behaviours, port="{port}"):
    folder = Path("-".join(behaviours))
    folder.mkdir(exist_ok=True)
    command = [sys.executable, str(PROGRAMS / "client.py"), str(port), *behaviours]
    (folder / "bot.yaml").write_text(f"run: {json.dumps(command)}")
    return folder


def play(*bots, timeout=30, **settings):
    result = arena.run(
        "roborally", bots, map="yard.txt", rounds=2, seed=1, timeout=timeout, settings=settings,
        replay="r.arena",
    )  # fmt: skip
    assert arena.verify("r.arena").ok
    *steps, _ = read_replay(Path("r.arena"))[1]
    replies = [[r for step in steps for r in step.replies if r.seat == s] for s in range(len(bots))]
    return result.players, replies


def output_of(replies):
    return "".join(reply.output for reply in replies)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_route_through_the_lobby_reaches_the_match(dialect):
    behaviours = [("creates", "starts"), ("creates",), ("joins",), ("lists",), ("waits",)]
    players, replies = play(*(program(*h) for h in behaviours), "random", dialect=dialect)
    assert [player.first_faults for player in players] == [[]] * 6
    assert [player.name for player in players[:2]] == ["Marvin", "Marvin-2"]
    assert all([4, 3, 2, 1, 0] in [reply.answer for reply in seat] for seat in replies[:5])
    assert "GAME_STARTED | Its Own Game\nGAME_PLAYERS | Marvin | creates |" in output_of(replies[0])
    assert "GAME_PLAYERS | creates-starts | creates | Marvin |" in output_of(replies[2])
    assert "GAME_STATUS | Yard | 40 | 30" in output_of(replies[0])
    assert "ALREADY_RUNNING" not in output_of(replies[0])
    assert ("CARDS | (10," in output_of(replies[0])) == (dialect == "jar")


def test_a_port_may_be_built_in_or_come_from_the_environment(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        usual = probe.getsockname()[1]
    monkeypatch.setitem(DIALECTS, "jar", dataclasses.replace(DIALECTS["jar"], port=usual))
    built_in, from_environment = program("joins", port=usual), program("lists", port="ARENA_PORT")
    players, _ = play(built_in, built_in, from_environment, dialect="jar")
    assert [(player.first_faults, player.decisions > 0) for player in players] == [([], True)] * 3


def test_each_failure_costs_only_its_own_seat():
    failures = ["slow", "hangs", "exits", "leaves", "garbage", "skips", "misspells"]
    bots = [*(program("joins", behaviour) for behaviour in failures), program("joins")]
    players, replies = play(*bots, timeout=0.7)
    slow, hangs, exits, leaves, garbage, skips, misspells, healthy = players
    assert (skips.faults["timeout"], skips.out_in_round) == (1, None)
    assert "limit of 0.7 s" in misspells.first_faults[0].cause
    assert "last line was: GAME_CHOISE | SPAWN_DIRECTION" in misspells.first_faults[0].detail
    assert healthy.first_faults == []
    assert (slow.faults["timeout"], slow.out_in_round) == (1, None)
    answers = [reply.answer for reply in replies[0]]
    assert [4, 3, 2, 1, 0] not in answers
    assert [0, 1, 2, 3, 4] in answers
    assert (hangs.faults["timeout"], hangs.out_in_round) == (2, 1)
    assert (exits.faults["crash"], exits.out_in_round) == (1, 1)
    assert "out of ideas" in exits.first_faults[0].detail
    assert leaves.first_faults[0].cause == "it left the game"
    assert (garbage.faults["invalid"], garbage.out_in_round) == (1, None)
    assert max(healthy.rank, slow.rank, garbage.rank) < min(hangs.rank, exits.rank, leaves.rank)


def test_a_program_that_never_gets_into_the_game_is_told_how_far_it_came():
    Path("quitter").mkdir()
    Path("quitter/bot.yaml").write_text(f"run: {json.dumps([sys.executable, '-c', '', '{port}'])}")
    players, _ = play(program("silent"), program("idle"), "quitter", start_timeout=2)
    causes = [player.first_faults[0].cause for player in players]
    assert causes[0].startswith("did not register")
    assert causes[1].startswith("did not create or join a game")
    assert causes[2] == "its process exited with status 0 before it connected"


def test_the_javascript_kit_plays_itself_in_the_jars_dialect():
    require("node")
    bots = [kit("roborally", "javascript")] * 2
    result = arena.run("roborally", bots, rounds=5, timeout=30, settings={"dialect": "jar"})
    assert [(p.first_faults, p.decisions > 1) for p in result.players] == [([], True)] * 2


@pytest.fixture(scope="module")
def ai_folder(tmp_path_factory):
    require("javac")
    classes, folder = tmp_path_factory.mktemp("classes"), tmp_path_factory.mktemp("ai")
    subprocess.run(["javac", "-d", classes, PROGRAMS / "TestAi.java"], check=True)
    with zipfile.ZipFile(folder / "team.jar", "w") as jar:
        for path in classes.iterdir():
            jar.write(path, path.name)
    return folder


def test_an_ai_jar_plays_in_the_jars_dialect(ai_folder):
    (ai, _), replies = play(f"{ai_folder / 'team.jar'}:Other", "random", start_timeout=60)
    assert (ai.name, ai.faults["crash"], ai.faults["timeout"]) == ("team", 0, 0)
    assert "Other read EFFECT_OCCURRED" in output_of(replies[0])


def test_the_jars_dialect_brings_its_rules_unless_they_are_set():
    play("random", dialect="jar", power_down="in-turn")
    settings = read_replay(Path("r.arena"))[0].settings
    assert (settings["pushing"], settings["power_down"]) == ("jar", "in-turn")


def test_a_server_summons_each_kind_of_ai(ai_folder):
    require("node")
    shutil.copytree(ai_folder, "ai")
    shutil.copytree(kit("roborally", "javascript"), "ai/javascript")
    shutil.copy(ROOT / "bots/roborally/random_cards.py", "ai/mine.py")
    Path("ai/broken.jar").write_text("no jar")
    with serve("roborally", "-x", "sesame", "-m", "boss", "-s", ".", "--rounds", 2) as server:
        admin = server.connect()
        admin.send("INTRODUCE | x | sesame\nREGISTER | admin\nREQUEST_ADMIN_PRIVILEGES | boss")
        admin.send("SET_UP_GAME | Yard | g\nLIST_SUMMONABLE_AIS")
        listed = admin.until("AIS")[-1].split(" | ")[1:]
        assert {"Other", "Steady", "javascript", "mine", "smart"} <= set(listed)
        profiles = ["Steady", "javascript", "mine", "random"]
        for profile in profiles:
            admin.send(f"ASSIGN_AI | {profile} | the {profile} | g")
        eventually(lambda: admin.ask("GET_GAME | g").startswith("GAME | Yard | 4"), 60)
        admin.send("LAUNCH_GAME | g")
        eventually(lambda: "Replay:" in server.output, 60)
    assert "broken.jar: holds no class" in server.output
    *_, ending = read_replay(next(Path("replay").glob("*.arena")))[1]
    assert sorted(player.name for player in ending.players) == [f"the {p}" for p in profiles]
    assert [p.faults["crash"] + p.faults["timeout"] for p in ending.players] == [0] * 4


def test_a_server_refuses_a_replay_folder_that_is_a_file():
    done = arena_command("serve", "roborally", "-p", 0, "-r", "yard.txt")
    assert (done.returncode, "yard.txt: is not a folder" in done.stderr) == (2, True)
