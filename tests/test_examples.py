"""The example games, built as wheels and installed beside the arena, get all that ours have."""

import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from arena import authoring
from arena.core.replay.file_format import read_replay
from arena.games.robotrace import variants
from tests.support import ROOT, arena_command, require, require_sandbox, run_json

EXAMPLES = ROOT / "examples"
SHORT = ("--rounds", 4, "--seed", 1, "--timeout", 60)


@pytest.fixture(scope="module", autouse=True)
def installed(tmp_path_factory):
    """In a folder that only the commands of these tests look in."""
    wheels, site = tmp_path_factory.mktemp("wheels"), tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", wheels]
    for example in EXAMPLES.glob("*/pyproject.toml"):
        subprocess.run(build, cwd=example.parent, check=True, capture_output=True)
    for path in wheels.iterdir():
        with zipfile.ZipFile(path) as wheel:
            wheel.extractall(site)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
        yield


def output_of(*words):
    done = arena_command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def faults(result):
    return {player["name"]: player["first_faults"] for player in result["players"]}


def test_both_keep_the_contract_and_pass_their_own_tests():
    tests = sorted(EXAMPLES.glob("*/test_*.py"))
    Path("pytest.ini").touch()  # none of the checkout's settings
    command = [sys.executable, "-m", "pytest", "-c", "pytest.ini", "--import-mode=importlib", "-v"]
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run([*command, *tests], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout
    for name in "TestGoofspiel", "TestShootout":
        assert f"{name}::test_a_request_holds_nothing_hidden PASSED" in done.stdout


def test_a_match_with_a_program_is_played_verified_viewed_and_debugged():
    require("node")
    bots = "--bots", "greedy", EXAMPLES / "goofspiel/javascript"
    result = run_json("goofspiel", *bots, *SHORT, "--replay", "match.arena")
    assert faults(result) == {"greedy": [], "highest": []}
    assert result["rounds"] == 4
    output_of("verify", "match.arena")
    output_of("view", "match.arena", "--out", "match.html")
    assert "goofspiel" in Path("match.html").read_text("utf-8")
    output_of("debug", "match.arena", "--seat", "highest", "--out", "input")
    views = map(json.loads, Path("input/input.txt").read_text().splitlines())
    assert [view["hands"][1] for view in views] == [[1, 2, 3, 4], [1, 2, 3], [1, 2], [1]]


def test_bots_are_compared():
    words = "greedy", "random", "--matches", 2, "--workers", 1, "--in-process", "--json"
    assert json.loads(output_of("compare", "goofspiel", *words, "--seed", 1))["matches"] == 2


def test_a_tournament_is_held_in_the_sandbox():
    require_sandbox()
    words = "--out", "cup", "--matches", 2, "--rounds", 9, "--workers", 1, "--seed", 1, "--json"
    result = json.loads(output_of("tournament", "goofspiel", "--bots", "random", "greedy", *words))
    assert [(row["name"], row["matches"]) for row in result["standings"]] == [
        ("greedy", 2),
        ("random", 2),
    ]


@pytest.mark.skipif(os.name == "nt", reason="the program is a shell script")
def test_in_the_variant_python_bots_and_programs_shoot_and_heal():
    Path("lane.dat").write_text("..\n")
    Path("sentry").mkdir()
    Path("sentry/bot.yaml").write_text("run: sh bot.sh\n")
    Path("sentry/bot.sh").write_text(
        '[ "$1" != move ] || printf "shoot: [LEFT, right]\\nheal: 1\\n"\n'
    )
    board = "--map", "lane.dat", "--set", "max_num_gold_pots=0", "--replay", "duel.arena"
    result = run_json("shootout", "--bots", "gunner", "sentry", *board, *SHORT)
    assert faults(result) == {"gunner": [], "sentry": []}
    *steps, _ending = read_replay(Path("duel.arena"))[1]
    events = [event for step in steps for event in step.events]
    assert {(e["robot"], e["victim"]) for e in events if e.get("damage")} == {(0, 1), (1, 0)}
    assert {event["robot"] for event in events if event["type"] == "Healed"} == {0, 1}
    output_of("view", "duel.arena", "--out", "duel.html")
    assert "shootout" in Path("duel.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("page", "module"), [("new-games", authoring), ("variants", variants)], ids=["game", "variant"]
)
def test_the_manual_quotes_the_examples_and_names_all_that_is_public(page, module):
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    files = [path for path in EXAMPLES.rglob("*") if path.suffix in (".py", ".js", ".toml")]
    sources = "".join(path.read_text("utf-8") for path in files)
    quotes = re.findall(r"```(?:python|js|toml)\n(.*?)```", text, re.DOTALL)
    assert quotes
    assert [quote for quote in quotes if quote not in sources] == []
    assert [name for name in module.__all__ if f"`{name}`" not in text] == []
