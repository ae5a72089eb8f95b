import pytest

from tests.viewer.browser import ViewerTab


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if the page reports an error or asks for anything else."""
    tabs = []

    def open_tab(path, link="", **options):
        options = {"viewport": {"width": 1280, "height": 720}, "reduced_motion": "reduce"} | options
        tabs.append(ViewerTab(browser.new_page(**options), path.resolve().as_uri(), link))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
        assert tab.errors == []
