import gzip
import json
import os
import shutil
import sys
import webbrowser
from pathlib import Path

import pytest
from PIL import Image

from arena.cli.main import main
from arena.cli.view import _round_range
from arena.core import limits
from arena.core.results import find_seat
from tests.support import ROOT, arena_command

RACE = ROOT / "tests" / "samples" / "robotrace-v1.arena"


@pytest.fixture
def arena(monkeypatch, capfd):
    """Runs a command in this process, which is much quicker than starting one."""
    shutil.copy(RACE, "m.arena")

    def run(command):
        monkeypatch.setattr(sys, "argv", ["arena", *command.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capfd.readouterr()

    return run


def test_view_opens_a_page_beside_the_replay(arena, monkeypatch):
    opened = []
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    assert arena("view m.arena") == (0, "Page: m.arena.html\n", "")
    assert arena("view m.arena --out new/m.HTML")[0] == 0
    assert opened == [Path("m.arena.html").resolve().as_uri()]
    assert Path("m.arena.html").read_bytes() == Path("new/m.HTML").read_bytes()


def test_without_a_browser_the_path_is_given(arena, monkeypatch):
    monkeypatch.setattr(webbrowser, "open", lambda _: False)
    status, _, error = arena("view m.arena")
    assert status == 0
    assert f"Open {Path('m.arena.html').resolve()}" in error


def test_the_options_reach_the_gif(arena):
    options = "--rounds 1-2 --brief --seat 2 --framerate 5 --theme dark --size 200"
    assert arena(f"view m.arena --out m.gif {options}") == (0, "GIF: m.gif\n", "")
    with Image.open("m.gif") as image:
        assert (image.n_frames, image.info["duration"], image.width) == (4, 200, 548)
        assert image.convert("L").getpixel((0, 0)) < 40


@pytest.mark.skipif(sys.platform == "win32", reason="needs `echo` as a program")
def test_run_makes_every_picture_without_a_replay_and_keeps_the_json_clean(tmp_path):
    words = "robotrace --bots random random --rounds 2 --in-process --no-replay --json"
    pictures = "--watch --view --viz m.gif --framerate 10"
    environment = {**os.environ, "BROWSER": "echo browser got %s", "TMPDIR": str(tmp_path)}
    done = arena_command("run", *words.split(), *pictures.split(), env=environment)
    assert json.loads(done.stdout)["replay"] is None
    [page] = tmp_path.glob("*.html")
    assert f"browser got {page.resolve().as_uri()}" in done.stderr
    assert "Round 2" in done.stderr
    assert set(tmp_path.iterdir()) == {page, tmp_path / "m.gif"}
    with Image.open("m.gif") as image:
        assert (image.n_frames, image.info["duration"]) == (4, 100)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("view m.arena --out m.mp4", "ends in .html or .gif"),
        ("view m.arena --out m.arena/m.gif", "cannot be written"),
        ("view m.arena --seat 1", "--seat needs --out FILE.gif"),
        ("view m.arena --out m.gif --seat 0", "no seat '0'. Choose one of: 1 or "),
        ("view m.arena --out m.gif --rounds 9-3", "a round or a range"),
        ("view m.arena --out m.gif --rounds 1234567890", "a round or a range"),
        ("view m.arena --out m.gif --rounds 5000-", "this match has only"),
        ("view m.arena --out m.gif --framerate nan", "from 0.1 to 50"),
        ("view gone.arena", "cannot be read"),
        ("run robotrace --viz m.arena", "ends in .gif"),
        ("run robotrace --viz m.gif --replay ./m.gif", "needs that file"),
        ("run robotrace --viz m.gif --framerate 0", "from 0.1 to 50"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(arena, command, message):
    status, out, error = arena(command)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error
    assert [path.name for path in Path().iterdir()] == ["m.arena"]


@pytest.mark.parametrize("out", ["m.html", "m.gif"])
@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-40], "cut off"),
        (lambda _: b"GIF89a", "not an arena replay"),
        (lambda data: gzip.decompress(data).replace(b'"version":1', b'"version":9'), "Upgrade"),
    ],
)
def test_a_bad_replay_gets_one_line(arena, damage, message, out):
    Path("m.arena").write_bytes(damage(RACE.read_bytes()))
    status, _, error = arena(f"view m.arena --out {out}")
    assert (status, error.count("\n"), Path(out).exists()) == (2, 1, False)
    assert message in error


def test_rounds_and_seats_as_users_write_them():
    assert [_round_range(text) for text in ("7", "3 - 5", "-2", "9-")] == [
        range(7, 8),
        range(3, 6),
        range(3),
        range(9, limits.ROUNDS + 1),
    ]
    assert [find_seat(given, ["ada", "1"]) for given in ("ada", "1", "2")] == [0, 0, 1]
