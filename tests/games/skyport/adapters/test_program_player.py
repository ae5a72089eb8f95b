import json
import socket
import sys
from pathlib import Path

import arena
from arena.core.replay.file_format import read_replay
from arena.games.skyport.adapters import program_player as program_module
from arena.games.skyport.adapters.socket_player import MAX_SILENT_TURNS

CLIENT = Path(__file__).parent / "programs" / "client.py"
MINE = [{"type": "mine"}]


def program(behaviour, port="{port}"):
    Path(behaviour).mkdir(exist_ok=True)
    command = [sys.executable, str(CLIENT), str(port), behaviour]
    Path(behaviour, "bot.yaml").write_text(f"run: {json.dumps(command)}")
    return behaviour


def play(*bots, rounds=2, timeout=30, **settings):
    settings["pause"] = 0.0002  # or turn 0 alone takes 0.2 s
    result = arena.run(
        "skyport", bots, rounds=rounds, seed=1, timeout=timeout, settings=settings, replay="r.arena"
    )
    assert arena.verify("r.arena").ok
    *steps, _ = read_replay(Path("r.arena"))[1]
    replies = [[r for step in steps for r in step.replies if r.seat == s] for s in range(len(bots))]
    return result.players, replies


def test_two_copies_with_a_built_in_name_and_port_both_play(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    monkeypatch.setattr(program_module, "PORT", port)
    players, replies = play(program("mines", port), program("mines", port))
    assert [(p.name, p.first_faults) for p in players] == [("twin", []), ("twin-2", [])]
    for own in replies:
        loadout, *turns = (reply.answer for reply in own)
        assert (loadout, turns) == ({"primary": "droid", "secondary": "laser"}, [MINE, MINE])
        assert "".join(reply.output for reply in own) == "twin twin-2\n"


def test_a_program_that_quits_or_sends_nonsense_hurts_only_itself():
    (quitter, garbler, miner), _ = play(*map(program, ["quits", "garbles", "mines"]))
    (crash,) = quitter.first_faults
    assert (crash.kind, crash.round, quitter.score) == ("crash", 1, -40)
    assert "enough" in crash.detail
    assert garbler.faults["invalid"] == 2
    assert "'dance'" in garbler.first_faults[0].cause
    assert not miner.first_faults


def test_a_program_that_never_gets_ready_is_told_what_was_missing():
    for behaviour, missing, detail in [
        ("nameless", "handshake", "'name'"),
        ("unarmed", "loadout", ""),
    ]:
        (player,), _ = play(program(behaviour), start_timeout=0.8)
        (fault,) = player.first_faults
        assert (fault.kind, player.out_in_round) == ("timeout", 0)
        assert missing in fault.cause
        assert detail in fault.detail


def test_a_late_answer_does_not_land_in_the_next_turn():
    (player,), (replies,) = play(program("late"), timeout=0.5)
    assert [reply.answer for reply in replies[1:]] == [[], MINE]
    assert player.faults["timeout"] == 1


def test_a_silent_program_costs_only_a_few_time_limits():
    (player,), (replies,) = play(program("silent"), rounds=10, timeout=0.05)
    assert player.faults["timeout"] == 10
    assert all(reply.wall >= 50_000 for reply in replies[1 : 1 + MAX_SILENT_TURNS])
    assert min(reply.wall for reply in replies[1 + MAX_SILENT_TURNS :]) < 50_000
