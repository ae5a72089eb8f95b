"""Every starter kit is generated, built and played, and nothing of a student's is overwritten."""

import dataclasses
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import arena
from arena.cli.new import new
from arena.core import registry
from arena.core.errors import InputError
from arena.tournament.course.spec import quick_course
from arena.tournament.execution.pool import open_pool
from arena.tournament.league.admission import Admission
from tests.support import arena_command, require
from tests.test_docs import blocks

GAMES = {"robotrace": 40, "roborally": 8, "skyport": 15}  # rounds enough to get ahead
KITS = [(game, language) for game in GAMES for language in ("python", "java", "javascript")]
KITS.append(("robotrace", "c"))
TOOLS = {"java": "javac", "javascript": "node", "c": "gcc"}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(("game", "language"), KITS)
def test_a_kit_builds_and_beats_random(game, language, monkeypatch):
    if language in TOOLS:
        require(TOOLS[language])
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")  # quicker
    new(game, "Zoe's bot", language)
    written = contents("Zoe's bot")
    assert {"README.md", "bot.yaml"} < set(written)
    named = re.findall(r"`(\w+\.(?:py|java|js|c|h|yaml))`", written["README.md"].decode())
    assert set(named) == set(written) - {"README.md"}

    options = {"timeout": 30, "settings": {"start_timeout": 100}, "in_process": True}
    mine, rival = arena.run(
        game, ["Zoe's bot", "random"], rounds=GAMES[game], seed=1, **options
    ).players
    assert (mine.name, mine.first_faults) == ("Zoe's bot", [])
    assert mine.score > max(rival.score, 0)
    assert contents("Zoe's bot") == written


@pytest.mark.parametrize("game", GAMES)
def test_a_python_kit_passes_its_own_tests_without_pytest(game):
    new(game, "ada")
    Path("ada/pytest.py").write_text("raise ImportError")
    done = subprocess.run([sys.executable, "ada/test_bot.py"], capture_output=True, text=True)
    assert (done.returncode, "Ran 2 tests" in done.stderr) == (0, True), done.stderr


@pytest.mark.parametrize("game", GAMES)
def test_plain_python_finds_a_kits_imports_and_says_how_to_play(game):
    new(game, "my bot")
    done = subprocess.run([sys.executable, "my bot/bot.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    command = shlex.split(done.stdout.splitlines()[-1])
    assert command[:5] == ["arena", "run", game, "--bots", str(Path("my bot").resolve())]


def test_the_guide_leads_to_a_win_and_a_page_in_five_commands(monkeypatch):
    guide = blocks("docs/students.md", "sh")[0]
    assert guide.endswith(blocks("README.md", "sh")[1])
    commands = [shlex.split(line, comments=True) for line in guide.splitlines()]
    # The first three install the arena, as was done for this test run.
    assert [words[0] for words in commands] == ["python3", "source", "pip", "arena", "arena"]
    made = arena_command(*commands[3][1:])
    assert shlex.join(commands[4]) in made.stdout, made.stderr

    Path("browser.py").write_text("import sys; print(end=sys.argv[1], file=open('opened', 'w'))")
    monkeypatch.setenv("BROWSER", f"{shlex.quote(sys.executable)} browser.py %s")
    played = arena_command(*commands[4][1:], "--seed", 1, "--rounds", 40, "--timeout", 30, "--json")
    result = json.loads(played.stdout)
    assert [(p["name"], p["rank"]) for p in result["players"]] == [("ada", 1), ("random", 2)]
    assert Path("opened").read_text() == Path(f"{result['replay']}.html").resolve().as_uri()

    debugged = arena_command("debug", result["replay"], "--seat", "ada", "--round", 2, input="q\n")
    assert "bot.py(" in debugged.stdout, debugged.stderr


def test_a_python_kit_enters_a_tournament_as_a_folder_and_as_a_zip():
    new("skyport", "ada")
    shutil.make_archive("bob", "zip", ".", "ada")
    [contest] = quick_course("skyport", ["ada", "bob.zip"], print).contests
    with open_pool(Path("snapshots"), 1) as pool:
        entries = Admission(contest, Path("snapshots"), None, pool, in_process=True).admit_all(
            print
        )
    assert [(entry.name, entry.problem) for entry in entries] == [("ada", ""), ("bob", "")]


def test_one_existing_file_stops_all_writing():
    Path("ada").mkdir()
    Path("ada/bot.py").write_text("a week of work")
    with pytest.raises(InputError, match=r"already has bot\.py, so nothing was written"):
        new("robotrace", "ada")
    assert contents("ada") == {"bot.py": b"a week of work"}


def test_a_folder_with_other_files_keeps_them():
    Path("notes.txt").write_text("ideas")
    new("skyport", ".")
    assert contents(".")["notes.txt"] == b"ideas"
    assert Path("bot.py").is_file()


def test_a_folder_named_like_a_bundled_bot_is_not_mistaken_for_it(capsys):
    new("robotrace", "smart")
    assert "--bots ./smart random" in capsys.readouterr().out
    assert "--bots ./smart random" in Path("smart/README.md").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("skyport", "ada", "c"), "no kit for 'c'. Its kits are: java, javascript, python"),
        (("skyport", "ada", "pyton"), "Did you mean 'python'"),
        (("ada", "skyport"), "there is no game 'ada'"),
        (("skyport", "file"), "cannot be made a folder"),
        (("skyport", "file/ada"), "cannot be made a folder"),
    ],
)
def test_bad_input_writes_nothing(words, message):
    Path("file").write_text("mine")
    with pytest.raises(InputError, match=message):
        new(*words)
    assert contents(".") == {"file": b"mine"}


def test_a_game_need_not_have_kits(monkeypatch):
    bare = dataclasses.replace(registry.find_game("skyport"), kits=None)
    monkeypatch.setattr(registry, "find_game", lambda _: bare)
    with pytest.raises(InputError, match="comes with no starter kit"):
        new("skyport", "ada")
