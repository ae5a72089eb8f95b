"""The one page that shows any match of a site, opened from disk."""

import base64
import gzip
import json
from pathlib import Path

import pytest

import arena
from arena.viewer.page import viewer_script, write_viewer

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


def test_a_film_has_faults_but_no_logs(script):
    _, reels, _ = json.loads(script.partition(b"=")[2].rstrip(b";\n"))
    acts = b"".join(gzip.decompress(base64.b64decode(reel["acts"])) for reel in reels)
    replay = gzip.decompress(Path("m.arena").read_bytes())
    assert b"oops" in acts
    for secret in (b"my plan", b"my source"):
        assert secret in replay and secret not in acts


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
