import random
import shutil

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from tests.support import require

settings.register_profile("arena", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("arena")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Replays and other files that a test makes stay out of the checkout."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")


@pytest.fixture(autouse=True)
def seeded_random():
    """Bots that a test calls directly draw from the global generator."""
    random.seed(0)


# The scope is one module, because Playwright holds the event loop, which other tests need.
@pytest.fixture(scope="module")
def browser():
    require("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
