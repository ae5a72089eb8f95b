"""The site of results that are known beforehand, read in a real browser."""

import re
import shutil
from urllib.parse import urlsplit

import pytest

import arena
from arena.core.registry import find_game
from arena.tournament.course.spec import Contest
from arena.tournament.records import (
    Entry,
    KnockoutPairing,
    MatchRecord,
    Rating,
    SeatRecord,
    Snapshot,
    Team,
)
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.site import write_site
from arena.viewer.page import viewer_script

ODD = '<img src="x"> & "Zoë"'
SNAPSHOT = Snapshot("0" * 64, "bot.py")


def contest(name="robotrace"):
    box = find_game("robotrace")
    settings = box.game.settings_type()
    return Contest(name=name, box=box, settings=settings, maps=[], submissions=[], references=[])


def match(key, *seats):
    """Each seat is a name, a rank and, if it had any, its faults."""
    records = [
        SeatRecord(name, rank, 30 - 10 * rank, dict(*faults), 100, 0.2, 0.05)
        for name, rank, *faults in seats
    ]
    return MatchRecord(key, "league", 7, "generated", tuple(records))


def result(name="robotrace"):
    entries = [
        Entry("greedy", SNAPSHOT, team=None),
        Entry(
            "late",
            None,
            Team("late"),
            problem="the trial match failed",
            detail="Traceback: my_secret()",
        ),
        Entry(ODD, SNAPSHOT, Team(ODD)),
        Entry("ada", SNAPSHOT, Team("ada")),
    ]
    matches = [
        match("a1", ("ada", 1), ("greedy", 2)),
        match("a2", ("greedy", 2), ("ada", 1, {"timeout": 2})),
        match("a3", ("ada", 1, {"timeout": 1, "error": 1}), (ODD, 1)),
        match("a4", ("ada", 1), (ODD, 2), ("greedy", 3)),
    ]
    ratings = [
        Rating("ada", 1, 1700, 1600, 1800, 4, True),
        Rating(ODD, 2, 1600, 1400, 1800, 2, False),
        Rating("greedy", 3, 1200, 1100, 1300, 3, False),
    ]
    final = [
        KnockoutPairing("semi-final", ("ada",), (0,), "ada"),
        KnockoutPairing("semi-final", (ODD, "greedy"), (3.5, 2.5), ODD),
        KnockoutPairing("final", ("ada", ODD), (2, 4), ODD),
    ]
    return ContestResult(contest(name), entries, matches, ratings, final)


def league(names):
    ratings = [Rating(name, 1, 1500, 1400, 1600, 0, True) for name in names]
    return ContestResult(
        contest(), [Entry(name, SNAPSHOT, Team(name)) for name in names], [], ratings, []
    )


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("résultats #1")
    replay = out / "one.arena"
    arena.run("robotrace", ["smart", "greedy"], rounds=3, seed=7, replay=replay, in_process=True)
    (out / "site/matches").mkdir(parents=True)
    (out / "site/matches/a1.js").write_bytes(viewer_script(replay, ["ada", "greedy"]))
    write_site(out, "Bots <101>", [result()])
    return out


@pytest.fixture(scope="module")
def tab(browser):
    with browser.new_page(reduced_motion="reduce") as page:
        yield page


@pytest.fixture
def page(tab, out):
    """The test fails if a page results an error or asks the network for anything."""
    complaints = []
    listeners = {
        "console": lambda note: note.type == "error" and complaints.append(note.text),
        "pageerror": lambda error: complaints.append(str(error)),
        "request": lambda sent: sent.url.startswith("file:") or complaints.append(sent.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.goto((out / "index.html").as_uri())
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert complaints == []


def rows(page, section):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    found = page.eval_on_selector_all(f"{section} tbody tr", cells)
    return [[" ".join(cell.split()) for cell in row] for row in found]


def test_the_index_shows_the_results(page):
    assert page.title() == "Bots <101>"
    assert rows(page, ".standings") == [
        ["1.≈", "ada", "1700", "1600 to 1800", "", "90%", "4", "4", "0", ""],
        ["2.", ODD, "1600", "1400 to 1800", "", "50%", "2", "0", "0", ""],
        ["3.", "greedy reference", "1200", "1100 to 1300", "", "0%", "3", "0", "0", ""],
    ]
    assert rows(page, ".head-to-head") == [
        ["1. ada", "", "75%", "100%"],
        [f"2. {ODD}", "25%", "", "100%"],
        ["3. greedy", "0%", "0%", ""],
    ]
    assert rows(page, ".by-seat")[:3] == [
        ["Won, all bots", "70%", "50%", "0%"],
        ["Mean gold", "17.5", "15.0", "0.0"],
        ["ada", "88%", "100%", ""],
    ]
    assert rows(page, ".broken") == [["late", "the trial match failed"]]
    through = [" ".join(text.split()) for text in page.locator(".through").all_text_contents()]
    assert through == ["ada bye", f"{ODD} 3.5", f"{ODD} 4"]
    assert page.text_content(".champion a") == ODD


def test_bars_share_one_scale(page):
    boxes = "bars => bars.map(bar => bar.getBBox()).map(box => [box.x, box.width])"
    (ada_x, ada), (odd_x, odd), (_, greedy) = page.eval_on_selector_all(".interval", boxes)
    assert ada > 50
    assert [odd, greedy, odd_x + odd] == pytest.approx([2 * ada, ada, ada_x + ada], abs=1)


def test_an_entry_has_a_page_whose_matches_open_in_the_viewer(page):
    page.click(".standings a:text-is('ada')")
    assert page.text_content("#faults dd") == "4 error 1, timeout 3"
    assert page.text_content("#timing dd") == "2.0 ms slowest 50.0 ms"
    assert rows(page, "#opponents") == [
        [ODD, "1", "1", "0", "75%"],
        ["greedy reference", "3", "0", "0", "100%"],
    ]
    matches = rows(page, "#matches")
    assert [row[0] for row in matches] == ["Watch", "", "", ""]  # the others have no viewer data
    assert matches[1][1:6] == ["1.", "2", "20", "greedy 10", "timeout 2"]
    page.click(".watch")
    page.wait_for_selector("body[aria-busy=false]", state="attached")
    assert page.locator("#scoreboard .name").all_text_contents() == ["ada", "greedy"]


def test_it_follows_the_theme_and_fits_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    for theme, paper in (("dark", "rgb(17, 21, 28)"), ("light", "rgb(246, 247, 249)")):
        page.emulate_media(color_scheme=theme)
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == paper
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.set_viewport_size({"width": 1280, "height": 720})


def test_the_site_stands_alone_and_keeps_tracebacks_out(out, tmp_path):
    shutil.copytree(out / "site", tmp_path / "out/site")
    write_site(tmp_path / "out", "Bots", [result(), result("../second week")])
    site = (tmp_path / "out/site").rename(tmp_path / "published")
    reached, waiting = set(), [site / "index.html"]
    while waiting:
        if (path := waiting.pop().resolve()) not in reached:
            reached.add(path)
            text = path.read_text("utf-8")
            assert "my_secret" not in text
            links = re.findall('<a [^>]*href="([^"]*)"', text)
            waiting += [path.parent / urlsplit(link).path for link in links]
    assert reached == set(site.resolve().rglob("*.html"))
    assert len(reached) == 2 + 2 * 5


def test_any_name_gets_a_page_of_its_own(tmp_path):
    names = ["Zoë", "zoe", "ZOE", "index", "con", "../up", "机器人", "ロボ", "a" * 300, "a" * 301]
    write_site(tmp_path, "Bots", [league(names)])
    files = {path.name.lower() for path in tmp_path.glob("site/contests/*/*")}
    assert len(files) == len(names) + 1
    assert all(re.fullmatch(r"[a-z0-9-]{5,41}\.html", name) for name in files)


def test_stale_pages_go_and_other_files_stay(tmp_path):
    write_site(tmp_path, "Bots", [league(["ada", "gone"]), result("dropped")])
    (tmp_path / "site/rules.html").write_text("The instructor's own.")
    write_site(tmp_path, "Bots", [league(["ada"])])
    [folder] = (tmp_path / "site/contests").iterdir()
    assert sorted(path.stem.split("-")[0] for path in folder.iterdir()) == ["ada", "index"]
    assert (tmp_path / "site/rules.html").exists()


def test_a_contest_whose_entries_are_all_broken_says_so(tmp_path):
    entries = [Entry("late", None, Team("late"), problem="it has no bot")]
    write_site(tmp_path, "Bots", [ContestResult(contest(), entries, [], [], [])])
    text = (tmp_path / "index.html").read_text("utf-8")
    assert "No matches have been played" in text
    assert "it has no bot" in text


def test_the_templates_are_found_without_a_browser(tmp_path):
    write_site(tmp_path, "Bots", [result()])
    [page] = tmp_path.glob("site/contests/*/ada-*.html")
    assert "Against each opponent" in page.read_text("utf-8")
    assert ".heat-0" in page.read_text("utf-8")  # from site.css
