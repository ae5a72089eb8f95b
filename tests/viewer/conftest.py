import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support import require
from tests.viewer.browser import Tab


# Not for the session: Playwright holds this thread's event loop, which other tests need.
@pytest.fixture(scope="module")
def browser():
    require("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if the page reports an error or asks for anything else."""
    tabs = []

    def open_tab(path, link="", **options):
        options = {"viewport": {"width": 1280, "height": 720}, "reduced_motion": "reduce"} | options
        tabs.append(Tab(browser.new_page(**options), path.resolve().as_uri(), link))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
        assert tab.complaints == []
