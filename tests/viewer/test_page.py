"""The page, in Chromium."""

import functools
import gzip
import json
import re
from pathlib import Path

import pytest

import arena
from arena.viewer.page import write_page
from arena.viewer.palette import palette
from tests.viewer.browser import area

LIGHT = palette("light", 4)
ROUNDS = {"robotrace": 150, "roborally": 4, "skyport": 12}
NAME = "</script><b>x<!--"
MARKUP_BOT = f"""
from player_base import Player

class Rude(Player):
    player_name = {NAME!r}
    calls = 0

    def move(self, status):
        self.calls += 1
        print("<img src=x onerror=alert(1)>\\x1b[2J call", self.calls)
        if self.calls == 5:
            raise ValueError("<i>lost</i>")
        return []

players = [Rude()]
"""


def make_page(folder, game, bots, **options):
    replay, page = Path(folder, "match.arena"), Path(folder, "match.html")
    result = arena.run(game, bots, seed=3, replay=replay, in_process=True, timeout=60, **options)
    write_page(replay, page)
    return page, result


@pytest.fixture(scope="module")
def match(tmp_path_factory):
    @functools.cache
    def play(game):
        bots = ["greedy", "random", "greedy"]
        return make_page(tmp_path_factory.mktemp(game), game, bots, rounds=ROUNDS[game])

    return play


@pytest.mark.parametrize("game", ROUNDS)
def test_a_match_is_played_searched_and_seen_from_each_seat(game, match, visit):
    page, result = match(game)
    tab = visit(page)
    opening = tab.picture()
    assert tab.texts(".card .name") == [player.name for player in result.players]
    assert not tab.page.is_visible("#standings")

    tab.click_timeline(0.5, 0.3)
    assert 0 < tab.round < result.rounds
    assert tab.picture() != opening
    for seat, player in enumerate(result.players):
        tab.choose(seat + 1)
        assert tab.texts("#inspected") == [f"{player.name} in round {tab.round}"]
        assert tab.texts(".card[aria-pressed=true] .name") == [player.name]
    tab.choose(0)

    tab.click_timeline(0.9, 0.3)
    tab.page.get_by_label("Speed").select_option("64")
    tab.page.get_by_role("button", name="Play", exact=True).click()
    tab.page.wait_for_selector("#standings")
    assert tab.round == result.rounds
    assert tab.page.get_attribute("#play", "aria-label") == "Play"
    assert tab.texts(".card .score") == [f"{player.score:,}" for player in result.players]
    ranked = sorted(result.players, key=lambda player: player.rank)
    assert tab.texts("#standings .name") == [player.name for player in ranked]
    assert tab.texts("#standings .rank") == [str(player.rank) for player in ranked]


def test_fog_hides_the_walls_robots_and_gold_that_a_seat_cannot_see(visit):
    page, _ = make_page(".", "robotrace", ["random"] * 2, rounds=3, settings={"visibility": 2})
    steps = [
        json.loads(line) for line in gzip.decompress(Path("match.arena").read_bytes()).splitlines()
    ]
    first, second = steps[1]["frame"]["robots"]
    assert max(abs(first[0] - second[0]), abs(first[1] - second[1])) > 3
    tab = visit(page, "round=1")
    board = tab.picture()
    assert area(board, LIGHT["seat1"]) > 0
    assert area(board, LIGHT["fog"]) < 0.01
    assert area(tab.picture("#chart"), LIGHT["seat1"]) > 0

    tab.press("1")
    board = tab.picture()
    assert area(board, LIGHT["seat0"]) > 0
    assert area(board, LIGHT["seat1"]) == 0
    assert 0.9 < area(board, LIGHT["fog"]) < 0.995
    assert tab.texts(".card .score") == [str(first[3]), "?"]


@pytest.mark.parametrize(("game", "secret"), [("roborally", "Hand"), ("skyport", "Resources")])
def test_a_seat_sees_only_its_own_secrets(game, secret, match, visit):
    tab = visit(match(game)[0], "round=1")

    def owners():
        return [secret in card for card in tab.texts(".card")]

    assert owners() == [True, True, True]
    tab.page.locator(".card").nth(1).click()
    tab.wait_until_drawn()
    assert owners() == [False, True, False]


def test_the_text_of_a_game_without_a_drawing_is_in_no_seats_view(match, visit):
    replay = match("roborally")[0].with_suffix(".arena")
    unknown = gzip.decompress(replay.read_bytes()).replace(b'"roborally"', b'"chess"', 1)
    Path("chess.arena").write_bytes(gzip.compress(unknown))
    write_page(Path("chess.arena"), Path("chess.html"))
    tab = visit(Path("chess.html"), "round=1&seat=2")
    (in_seat_view,) = tab.texts("#text")
    assert "cannot show what one bot knew" in in_seat_view and "state:" not in in_seat_view
    tab.press("0")
    assert tab.texts("#text")[0].startswith("state:")
    tab.press("1")
    assert tab.texts("#text") == [in_seat_view]


def test_keys_and_links_lead_to_the_same_position(match, visit):
    page, result = match("robotrace")
    tab = visit(page, "round=140&seat=random")
    assert (tab.round, tab.texts("#inspected")) == (140, ["random in round 140"])
    start = tab.position
    tab.press("Shift+ArrowRight")
    assert tab.round == 141
    tab.press("Shift+ArrowLeft", "ArrowRight", "ArrowRight", "ArrowLeft", "3")
    assert tab.position == start + 1
    tab.page.wait_for_url("**/*#round=140&step=1&seat=3")
    board = tab.picture()
    tab.page.reload()
    tab.wait_until_drawn()
    assert (tab.position, tab.picture()) == (start + 1, board)

    tab.press("End")
    assert tab.round == result.rounds
    tab.press("Home", "+", "Space")
    assert tab.page.input_value("#speed") == "2"
    tab.page.wait_for_selector("#round:not(:text-is('0'))")
    tab.press("Space")
    assert tab.page.get_attribute("#play", "aria-label") == "Play"
    tab.page.get_by_label("Go to round").fill("77")
    tab.press("Enter")
    assert tab.round == 77
    tab.page.evaluate("location.hash = 'round=-4&step=x&seat=99'")
    tab.page.wait_for_url("**/*#round=0")


def test_a_fault_is_found_and_all_that_a_bot_wrote_stays_text(visit):
    Path("rude.py").write_text(MARKUP_BOT)
    page, _ = make_page(".", "robotrace", ["rude.py", "random"], rounds=9)
    tab = visit(page)
    assert area(tab.picture("#chart"), LIGHT["red"]) > 0
    tab.press("x", "1")
    assert tab.round == 5
    assert tab.texts(".card .name")[0] == NAME
    assert tab.texts(".output") == ["<img src=x onerror=alert(1)>\\x1b[2J call 5\n"]
    assert 'raise ValueError("<i>lost</i>")' in tab.texts(".fault pre")[0]
    assert re.match(r"[\d.]+ m?s", tab.texts(".time")[0])
    assert tab.page.locator("img, i, .name b").count() == 0

    fault, end = tab.position, int(tab.page.get_attribute("#slider", "max"))
    tab.press("Home")
    tab.click_timeline(fault / end, 0.8)
    assert tab.position == fault
    assert "ValueError: <i>lost</i>" in tab.texts("#tip")[0]


def test_the_theme_follows_the_system_until_it_is_switched(match, visit):
    tab = visit(match("robotrace")[0], color_scheme="dark")
    assert area(tab.picture(), palette("dark", 3)["wall"]) > 0.1
    tab.page.get_by_label("Dark theme").click()
    tab.wait_until_drawn()
    assert area(tab.picture(), LIGHT["wall"]) > 0.1


@pytest.mark.parametrize(("motion", "is_smooth"), [("no-preference", True), ("reduce", False)])
def test_pieces_move_smoothly_unless_motion_is_reduced(motion, is_smooth, match, visit):
    tab = visit(match("robotrace")[0], "round=5", reduced_motion=motion)
    tab.page.clock.install(time=0)
    tab.page.clock.pause_at(3600)
    tab.press("ArrowRight")
    first_picture = tab.picture()
    tab.page.clock.run_for(500)
    assert (tab.picture() != first_picture) == is_smooth


def test_forty_seats_fit_on_a_laptop(visit):
    page, _ = make_page(".", "robotrace", ["random"] * 40, rounds=2)
    tab = visit(page)
    last, footer = (tab.page.locator(part).last.bounding_box() for part in (".card", "footer"))
    assert len(tab.texts(".card")) == 40
    assert last["y"] + last["height"] <= footer["y"]


def test_an_unknown_game_is_shown_as_text(match, visit):
    replay = gzip.decompress(match("roborally")[0].with_suffix(".arena").read_bytes())
    Path("other.arena").write_bytes(replay.replace(b'"roborally"', b'"next-year"', 1))
    write_page(Path("other.arena"), Path("other.html"))
    tab = visit(Path("other.html"), "round=2")
    assert "robots:" in tab.page.inner_text("#text")
    assert not tab.page.is_visible("#board")


def test_a_page_that_was_cut_off_says_so(match, visit):
    Path("half.html").write_bytes(match("skyport")[0].read_bytes()[:-2000])
    assert "cut off" in visit(Path("half.html")).texts("#notice")[0]
