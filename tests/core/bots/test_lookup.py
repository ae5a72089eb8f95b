import ntpath
import sys
from pathlib import Path

import pytest

from arena.core.bots.kinds import Program, PythonBot
from arena.core.bots.lookup import find_bots, split_pick
from arena.core.errors import InputError
from arena.core.registry import find_game
from tests.support import ROOT

BOX = find_game("robotrace")
SAMPLE = ROOT / "tests" / "samples" / "bot-v1" / "bot.yaml"
TEXT = SAMPLE.read_text(encoding="utf-8")


def find(*words):
    notes = []
    return find_bots(words, BOX, notes.append), notes


def manifest(data):
    Path("ada").mkdir(exist_ok=True)
    Path("ada/bot.yaml").write_bytes(data)
    return find("ada")[0][0]


@pytest.mark.parametrize(
    "data",
    [
        SAMPLE.read_bytes(),
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        TEXT.replace("\n", " \r\n\r\n").encode(),
        TEXT.replace(": ", ":\t").encode(),
        TEXT.replace("\nrun", "\n  run").encode(),
        TEXT.replace("keep_alive: true", "Keep-Alive: Yes").encode(),
        TEXT.replace('java -cp "my classes" Bot', "[java, -cp, my classes, Bot]").encode(),
    ],
    ids=["clean", "bom", "utf-16", "cp1252", "crlf", "tabs", "indent", "spelling", "list"],
)
def test_version_1_manifest_as_people_save_it(data):
    run, build = ("java", "-cp", "my classes", "Bot"), ("javac", "-d", "classes", "Bot.java")
    assert manifest(data) == Program("ada", "Zoë's bot", Path.cwd() / "ada", run, build, True)


def test_manifest_needs_only_run_and_keeps_backslashes():
    expected = Program("ada", "ada", Path.cwd() / "ada", ("bin\\bot.exe", "#1"))
    assert manifest(b"run: bin\\bot.exe '#1'\nbuild:\n") == expected


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("name: ada", None, "Add 'run: COMMAND'"),
        ("run: a\nbiuld: b", 2, "Did you mean 'build'"),
        ("run: a\ngame: skyport", 2, "not for robotrace"),
        ("version: 2\nrun: a", 1, "reads version 1"),
        ("run: a\nkeep_alive: maybe", 2, "cannot be 'maybe'"),
        ("run: a\nkeep_alive: true\nkeep-alive: false", 3, "already set in line 2"),
        ("run: make && ./bot", 1, "not given to a shell"),
        ('run: java "Bot', 1, "never closed"),
        ("run: [java, [Bot]]", 1, "list of its words"),
        ('run: "a\\0b"', 1, "list of its words"),
        ("run: [java", 1, "not valid YAML"),
    ],
)
def test_bad_manifest_names_file_line_and_remedy(text, line, message):
    with pytest.raises(InputError, match=message) as error:
        manifest(text.encode())
    assert (error.value.file, error.value.line) == (Path("ada/bot.yaml"), line)


def test_manifest_names_a_python_bot_whose_entries_can_be_picked():
    Path("ada").mkdir()
    Path("ada/my bot.py").write_text("players = []")
    path = Path.cwd() / "ada" / "my bot.py"
    assert manifest("Python:\tmy bot.py \r\n".encode("utf-16")) == PythonBot("ada", "ada", path)
    assert find("ada:1")[0] == [PythonBot("ada:1", "ada", path, "1")]
    manifest(b"run: a")
    with pytest.raises(InputError, match="Leave out ':1'"):
        find("ada:1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: a\npython: bto.py", "Did you mean 'bot.py'"),
        ("name: a\npython: ../ada/bot.py", "no Python file '../ada/bot.py' beside this one"),
        ("name: a\npython: helper.py", "helper.py has no `players`"),
        ("python: bot.py\nbuild: make", "'build' is for programs"),
    ],
)
def test_bad_python_manifest_names_line_and_remedy(text, message):
    Path("ada").mkdir()
    Path("ada/bot.py").write_text("players = []")
    Path("ada/helper.py").write_text("x = 1")
    with pytest.raises(InputError, match=message) as error:
        manifest(text.encode())
    assert (error.value.file, error.value.line) == (Path("ada/bot.yaml"), 2)


def test_pattern_skips_helpers_unrun_and_keeps_broken_bots():
    Path("a-bot.py").write_text("players = []")
    Path("broken.py").write_text("def (")
    Path("helper.py").write_text("open('ran', 'w')")
    bots, notes = find("*.py")
    assert [bot.name for bot in bots] == ["a-bot", "broken"]
    assert [note.split()[0] for note in notes] == ["helper.py"]
    assert not Path("ran").exists()


def test_picks_and_bundled_names():
    Path("two[1].py").write_text("players = []")
    bots, _ = find("two[1].py:Second", "greedy", "greedy")
    assert [(bot.name, bot.pick) for bot in bots] == [("two[1]", "Second"), *[("greedy", None)] * 2]
    assert [bot.name for bot in find()[0]] == list(BOX.bots)


@pytest.mark.parametrize(
    ("word", "message"),
    [("gredy", "Did you mean 'greedy'"), ("*.py", "no file matches"), (".", "has no bot.yaml")],
)
def test_unknown_bot(word, message):
    with pytest.raises(InputError, match=message):
        find(word)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no executable bit")
def test_program_must_be_executable():
    Path("bot.sh").write_text("#!/bin/sh\n")
    with pytest.raises(InputError, match="chmod"):
        find("bot.sh")
    Path("bot.sh").chmod(0o755)
    assert find("bot.sh")[0][0].run == (str(Path.cwd() / "bot.sh"),)


def test_a_star_import_counts_only_if_it_can_bring_players():
    files = {
        "real.py": "players = []",
        "alias.py": "from real import *",
        "window.py": "from tkinter import *\nfrom window import *",
    }
    for name, code in files.items():
        Path(name).write_text(code)
    notes = []
    found = find_bots(list(files), find_game("robotrace"), notes.append)
    assert [bot.name for bot in found] == ["real", "alias"]
    assert "window.py is skipped" in notes[0]


def test_an_executable_python_script_is_a_program_if_it_speaks_the_protocol():
    for name, code in {"bot.py": "print('moves: [up]')", "tool.py": "print('tidied')"}.items():
        Path(name).write_text(f"#!/usr/bin/env python3\n{code}\n")
        Path(name).chmod(0o755)
    found = find_bots(["bot.py", "tool.py"], BOX, lambda _: None)
    assert [(type(bot), bot.name) for bot in found] == [(Program, "bot")]


@pytest.mark.parametrize(
    ("source", "parts"),
    [
        (r"C:\x\mine.py", ("", "")),
        (r"C:\x\mine.py:2", (r"C:\x\mine.py", "2")),
        ("mine.py:2", ("mine.py", "2")),
    ],
)
def test_the_colon_of_a_windows_drive_picks_nothing(source, parts, monkeypatch):
    monkeypatch.setattr("os.path.splitdrive", ntpath.splitdrive)
    assert split_pick(source) == parts
