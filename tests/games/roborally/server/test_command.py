"""`arena serve roborally` as an organiser starts it."""

from pathlib import Path

import pytest

from arena.games.roborally.box import BOX
from tests.serving import serve
from tests.support import arena_command, eventually, require_sandbox


def test_a_bundled_bot_is_summoned_to_a_bundled_scenario():
    with serve("roborally", "-x", " sesame ", "--rounds", 1, "--set", "timeout=25") as server:
        ann = server.connect()
        ann.send("INTRODUCE | x | sesame\nREGISTER | Ann\nLIST_SCENARIOS")
        scenarios = ann.until("SCENARIO")[-1].split(" | ")[1:]
        assert len(scenarios) == len(BOX.maps)
        assert "random" in ann.ask("LIST_SUMMONABLE_AIS").split(" | ")
        ann.send(f"CREATE_GAME | {scenarios[0]} | G\nGET_TIMEOUTS\nSUMMON_AI | random | Bot")
        assert ann.until("TIMEOUTS")[-1].count("=25000") == 5
        ann.until("PLAYER_JOINED | Bot")
        ann.send("START_GAME\nLEAVE_GAME")
        eventually(lambda: "1. Bot, 2. Ann after 1 turn." in server.output)
    assert len([*Path("replay").glob("G (*).arena")]) == 1


def test_with_the_sandbox_an_ai_plays_but_cannot_read_the_organisers_files():
    require_sandbox()
    Path("ai").mkdir()
    (secret := Path("passwords").absolute()).write_text("secret")
    check = f"import os; assert not os.path.exists({str(secret)!r})\n"
    Path("ai/careful.py").write_text(BOX.bots["random"].read_text() + check)
    with serve("roborally", "--sandbox", "--rounds", 1, "--set", "timeout=25") as server:
        ann = server.connect()
        ann.send("INTRODUCE | x\nREGISTER | Ann\nLIST_SCENARIOS")
        scenario = ann.until("SCENARIO")[-1].split(" | ")[1]
        ann.send(f"CREATE_GAME | {scenario} | G\nSUMMON_AI | careful | Bot")
        ann.until("PLAYER_JOINED | Bot")
        ann.send("START_GAME\nLEAVE_GAME")
        eventually(lambda: "1. Bot, 2. Ann after 1 turn." in server.output)


@pytest.mark.parametrize(
    ("flags", "problem"),
    [(("-x", "se|cret"), "--password cannot contain '|'"), (("-s", "gone"), "is not a folder")],
)
def test_bad_flags_are_refused(flags, problem):
    done = arena_command("serve", "roborally", "--port", 0, *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert problem in done.stderr
    assert "cret" not in done.stderr
