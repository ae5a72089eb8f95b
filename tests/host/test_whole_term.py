"""A short term in the sandbox and behind nginx, as students and staff go through it."""

import csv
import json
import os
import shutil
from pathlib import Path

from playwright.sync_api import expect

from tests.host.nginx import Nginx
from tests.host.process import links_in, tokens_in
from tests.host.server import hosted
from tests.host.terms import DEADLINE, SetClock
from tests.support import ROOT, arena_command, require_sandbox

SAMPLES = ROOT / "configs/submissions/robotrace"
COURSE = """\
roster: export.csv
timezone: Europe/Vienna
games:
  robotrace:
    deadline: 2027-03-27 23:59
    settings: {rounds: 3}
    matches: 2
    grading: [{works: yes, points: 7}]
"""
EXPORT = """\
name,email,team,grade
Ada,ada@x.org,Ants,
Al,al@x.org,Ants,
Bo,bo@x.org,Bees,
Cy,cy@x.org,Cats,
"""
PATIENCE = 60_000  # milliseconds


def test_a_term_goes_from_the_roster_to_the_filled_gradebook(browser, tmp_path):
    require_sandbox()
    Path("course.yaml").write_text(COURSE)
    Path("export.csv").write_text(EXPORT)
    shutil.copytree(SAMPLES, "bots")
    nginx, clock = Nginx("nginx"), SetClock()

    def logged_in(name):
        page = browser.new_context(ignore_https_errors=True).new_page()
        page.set_default_timeout(PATIENCE)
        page.goto(links_in("out")[name])
        page.get_by_role("button", name="Log in").click()
        page.get_by_role("button", name="Log out").wait_for()
        return page

    def upload_in_browser(page, bot, verdict):
        page.goto(f"{nginx.url}/games/robotrace")
        page.get_by_label("Your bot, as one file").set_input_files(bot)
        page.get_by_role("button", name="Upload").click()
        expect(page.locator("main")).to_contain_text(verdict, timeout=PATIENCE)
        page.context.close()

    def submit(name, bot):
        own = {"XDG_CONFIG_HOME": str(tmp_path), "SSL_CERT_FILE": str(nginx.certificate)}
        words = "submit", "robotrace", bot, "--to", links_in("out")[name], "--json"
        done = arena_command(*words, env=os.environ | own | {"no_proxy": "*"})
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    with (
        hosted(Path("course.yaml"), Path("out"), clock=clock, public_url=nginx.url) as course,
        nginx.in_front_of(course.url),
    ):
        upload_in_browser(logged_in("Ada"), "bots/ada.py", "Version 1")
        clock.now += 60
        upload_in_browser(logged_in("Al"), "bots/cleo.py", "weights.txt")
        clock.now = DEADLINE + 3600
        assert submit("Bo", "bots/bob")["late"]

        staff = logged_in("Staff")
        staff.get_by_role("link", name="Extensions").click()
        staff.locator("select[name=team]").select_option(label="Bees")
        staff.get_by_label("Until").fill("2027-03-28T12:00")
        staff.get_by_role("button", name="Give extension").click()
        staff.get_by_role("button", name="Remove the extension of Bees").wait_for()
        staff.get_by_role("link", name="Grading").click()
        staff.get_by_role("button", name="Grade now").click()
        staff.get_by_label("The gradebook that you exported").set_input_files("export.csv")
        staff.get_by_role("button", name="Fill the gradebook").click()
        with staff.expect_download() as download:
            staff.get_by_role("link", name="Download the filled gradebook").click()
        filled = Path(download.value.path()).read_text("utf-8-sig")

    grades = {row["name"]: row["grade"] for row in csv.DictReader(filled.splitlines())}
    assert grades == {"Ada": "7", "Al": "7", "Bo": "7", "Cy": ""}
    logs = nginx.logs()
    assert "/bots101/staff/gradebook" in logs
    assert [name for name, token in tokens_in("out").items() if token in logs] == []
