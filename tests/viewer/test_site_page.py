"""The one page that shows any match of a site, opened from disk."""

import base64
import gzip
import json
import tarfile
from pathlib import Path

import pytest

import arena
from arena.viewer.page import viewer_script, write_viewer
from tests.support import ROOT

BOT = """
from player_base import Player

class Chatty(Player):
    def move(self, status):
        print("my plan")
        raise ValueError("oops")  # my source

players = [Chatty()]
"""


@pytest.fixture
def script():
    Path("chatty.py").write_text(BOT)
    arena.run("robotrace", ["chatty.py"], rounds=3, seed=1, replay="m.arena", in_process=True)
    return viewer_script(Path("m.arena"))


def parse_script(script):
    return json.loads(script.removeprefix(b"window.arenaFilm = ").rstrip(b";\n"))


def test_a_match_script_has_faults_but_no_logs(script):
    _, chunks, _ = parse_script(script)
    steps = b"".join(gzip.decompress(base64.b64decode(chunk["acts"])) for chunk in chunks)
    replay = gzip.decompress(Path("m.arena").read_bytes())
    assert b"oops" in steps
    for secret in (b"my plan", b"my source"):
        assert secret in replay and secret not in steps


def test_the_address_chooses_the_match(script, browser):
    write_viewer(viewer := Path("viewer.html"))
    Path("matches").mkdir()
    Path("matches/k1.js").write_bytes(script)
    with browser.new_page() as page:
        for key, place, text in [
            ("k1", "#rounds", "of 3"),
            ("k2", "#notice", "matches/k2.js is missing"),
            ("../matches/k1", "#notice", "names no match"),
        ]:
            page.goto(f"{viewer.resolve().as_uri()}?match={key}")
            page.locator(place, has_text=text).wait_for()


def test_the_viewer_shows_the_matches_of_a_site_from_the_first_release(browser):
    with tarfile.open(ROOT / "tests/samples/release-1/course-sandbox-off.tar.xz") as archive:
        archive.extractall(filter="data")
    viewer = Path("results/site/viewer.html").resolve()
    scripts = {}  # one for each game
    for path in sorted(viewer.parent.glob("matches/*.js")):
        scripts[parse_script(path.read_bytes())[0]["game"]] = path
    assert len(scripts) == 3

    def last_scene(key):
        with browser.new_page(reduced_motion="reduce") as page:
            page.goto(f"{viewer.as_uri()}?match={key}#round=99999")
            page.locator("#standings", has_text="1").wait_for()
            texts = [page.text_content(part) for part in ("#round", "#scoreboard", "#standings")]
            return texts, page.eval_on_selector("#board", "canvas => canvas.toDataURL()")

    with_old_viewer = [last_scene(path.stem) for path in scripts.values()]
    write_viewer(viewer)
    assert [last_scene(path.stem) for path in scripts.values()] == with_old_viewer
