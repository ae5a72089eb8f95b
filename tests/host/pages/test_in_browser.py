"""Follows each role's path in a real browser, on one server."""

import csv
import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.host.server import hosted
from tests.host.web.course import BOT, GAME
from tests.support import eventually

MARKUP = "<img src=x onerror=alert(1)>"
ROSTER = f"""name,email,team
Ada Ant,ada@example.org,Ants
Ben Bee,ben@example.org,Bees
{MARKUP},cy@example.org,Crabs
"""
COURSE = f"""
title: Bots 101
sandbox: off
roster: roster.csv
join_code: open-sesame
timezone: Europe/Vienna
games:
  {GAME}:
    deadline: 2099-01-31 23:59
    matches: 2
    settings: {{rounds: 3}}
    grading:
      - {{works: true, points: 10}}
"""
PATIENCE = 60_000  # milliseconds


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    (folder / "roster.csv").write_text(ROSTER)
    (folder / "course.yaml").write_text(COURSE)
    with hosted(folder / "course.yaml", folder / "out") as running:
        running.upload("Bees", GAME, BOT.replace("MESSAGE", "log of Bees"))
        yield running


@pytest.fixture(scope="module")
def played(host):
    """The Ants' bot fails in its last round, which the Bees' bot never does."""
    failing = "self.turn = getattr(self, 'turn', 0) + 1; assert self.turn < 3, 'tired ant'"
    upload = host.upload("Ants", GAME, BOT.replace('print("MESSAGE")', failing))
    assert upload["state"] == "accepted"
    eventually(lambda: host.site.matches.rules_met(GAME, host.term.people.team_named("Ants").id))
    eventually(lambda: host.site.matches.rating(host.term.uploads.get(upload["id"])), 90)


@pytest.fixture
def visit(browser, host):
    """Logs in. The test fails if a page reports an error, or loads from another server."""
    contexts, errors = [], []

    def note(message):
        is_refusal = "the server responded with a status of 4" in message.text
        if message.type == "error" and not (is_refusal and message.location["url"] in opened):
            errors.append(message.text)

    def check(request):
        opened.update([request.url] if request.is_navigation_request() else [])
        if not request.url.startswith(host.url):
            errors.append(request.url)

    def open_page(who=None, **options):
        contexts.append(browser.new_context(reduced_motion="reduce", **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", check)
        if who:
            page.goto(host.link(who))
            page.get_by_role("button", name="Log in").press("Enter")
            page.get_by_role("button", name="Log out").wait_for()
        return page

    opened = set()
    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


def click(page, name, role="link"):
    page.get_by_role(role, name=name).first.click()


def choose_file(page, name, text):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("[type=file]").set_input_files(file)


def download(page, name):
    with page.expect_download() as started:
        click(page, name)
    return started.value.path()


def test_a_verdict_arrives_without_reloading_and_its_log_stays_text(visit):
    page, loads = visit("Crabs"), []
    expect(page.locator("#grade")).to_contain_text("Nothing yet")
    expect(page.locator("#deadline")).to_contain_text("Sat 31 Jan 2099, 23:59 CET")
    page.on("load", loads.append)
    choose_file(page, "bot.py", f"import time; time.sleep(1); raise ValueError({MARKUP!r})\n{BOT}")
    click(page, "Upload", "button")
    expect(page.locator("#newest .state")).to_have_text("broken", timeout=PATIENCE)
    assert len(loads) == 1
    click(page, "Log and receipt")
    expect(page.locator("pre")).to_contain_text(MARKUP)
    expect(page.locator(".facts")).to_contain_text(re.compile("[0-9a-f]{64}"))
    assert page.locator("img").count() == 0


def test_a_student_sees_the_grade_and_watches_a_loss(visit, played):
    page = visit("Ants")
    expect(page.locator("#grade")).to_contain_text("10 of 10 points so far")
    expect(page.get_by_role("img", name=re.compile(r"Version 1: \d+"))).to_be_visible()
    page.locator("#loss").get_by_role("link", name="Watch").click()
    page.locator("body[aria-busy=false]").wait_for()
    page.keyboard.press("End")
    expect(page.locator("#events")).to_contain_text("tired ant", timeout=PATIENCE)
    page.go_back()
    click(page, "Play a scrimmage", "button")
    expect(page.locator("#asked .watch")).to_be_visible(timeout=PATIENCE)
    click(page, "Matches")
    expect(page.get_by_role("link", name="Losses and faults")).to_have_attribute(
        "aria-current", "page"
    )
    assert 0 < page.locator("tbody tr").count() <= 25
    click(page, "Ladder")
    expect(page.locator("tr:has(.own) .name")).to_have_text("Ants")


def test_a_newcomer_needs_no_javascript_and_no_wide_screen(visit, host):
    page = visit(java_script_enabled=False, viewport={"width": 360, "height": 700})
    page.goto(host.url)
    click(page, "Sign up")
    page.get_by_label("Your name").fill("Dora Dove")
    page.get_by_label("Join code").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not the join code")
    page.get_by_label("Join code").fill("open-sesame")
    page.keyboard.press("Enter")
    expect(page.locator("#link")).to_contain_text("/login/")
    click(page, "Continue")
    choose_file(page, "bot.py", "not a bot")
    click(page, "Upload", "button")
    expect(page.locator("#newest")).to_contain_text("Version 1")
    for tab in ("Your bot", "Matches", "Ladder", "Settings"):
        click(page, tab)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator("#command")).to_contain_text("--set rounds=3")
    click(page, "Log out", "button")
    expect(page.locator("h1")).to_have_text("Please log in")


def test_staff_give_an_extension_see_it_as_the_team_and_renew_their_link(visit, host):
    page = visit("staff")
    expect(page.locator("#class-1")).to_contain_text("Crabs")
    click(page, "Extensions")
    page.locator("select").select_option(label="Bees")
    click(page, "Give extension", "button")
    expect(page.get_by_role("alert")).to_contain_text("must end after the deadline")
    page.get_by_label("Until").fill("2099-07-01T12:00")
    click(page, "Give extension", "button")
    click(page, "Bees")
    click(page, "Ladder")
    click(page, "Your bot")
    expect(page.locator("#deadline")).to_contain_text("01 Jul 2099, 12:00 CEST")
    expect(page.get_by_role("button", name="Upload")).to_be_disabled()
    click(page, "Back to the staff pages")
    click(page, "People")
    expect(page.locator("table")).to_contain_text(MARKUP)
    old = host.link("staff")
    click(page, "Link of Staff")
    click(page, "Issue a new link", "button")
    expect(page.get_by_role("status")).to_contain_text("This link is new")
    assert old != page.text_content("#link") == host.link("staff")


def test_the_projector_plays_matches_without_logs_once_staff_open_it(visit, host, played):
    staff, page = visit("staff"), visit()
    assert page.goto(f"{host.url}/projector").status == 401
    click(staff, "Open it to everyone", "button")
    expect(staff.get_by_text("It needs no login.")).to_be_visible()
    page.reload()
    expect(page.locator(".standings")).to_contain_text("Ants")
    expect(page.frame_locator("#viewer").locator("#result")).to_be_visible(timeout=PATIENCE)
    data = f"matches/{host.site.matches.page(GAME).matches[-1].key}.js"
    own, projected = (staff.request.get(f"{host.url}/{s}{data}").text() for s in ("", "projector/"))
    assert own != projected == page.request.get(f"{host.url}/{data}").text()


def test_staff_grade_and_get_the_filled_gradebook(visit, played):
    page = visit("staff")
    click(page, "Grading")
    expect(page.locator("#grading")).to_contain_text("can still hand in")
    click(page, "Grade now", "button")
    expect(page.locator("#grading")).to_contain_text("The grades are ready", timeout=PATIENCE)
    click(page, "Read the private report")
    assert "Bees" in download(page, "grades.csv").read_text("utf-8-sig")
    click(page, "Grading")
    choose_file(page, "export.csv", "name,email,Grade (5)\nBen Bee,ben@example.org,\n")
    click(page, "Fill the gradebook", "button")
    expect(page.get_by_role("alert")).to_contain_text("Scale the points")
    choose_file(page, "export.csv", "name,email,Grade (5)\nBen Bee,ben@example.org,\n")
    page.get_by_label("Scale the points").check()
    click(page, "Fill the gradebook", "button")
    filled = download(page, "Download the filled gradebook").read_text()
    assert [row["Grade (5)"] for row in csv.DictReader(filled.splitlines())] == ["5"]
    with zipfile.ZipFile(download(page, "Download the feedback")) as archive:
        assert b"Points: 10 of 10" in archive.read(*archive.namelist())
