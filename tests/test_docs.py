"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

from tests.support import ROOT, kit

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_api_example_runs(capsys):
    exec(blocks("docs/python-api.md", "python")[0], {})
    assert capsys.readouterr().out == "smart won 3 of 3\n"


def test_the_readme_says_what_make_run_runs():
    command = re.search(r"^make run +# (.*)", blocks("README.md", "sh")[0], re.M)[1]
    assert f"$(BIN)/{command}\n" in (ROOT / "Makefile").read_text()


def test_the_sample_manifest_is_a_kits():
    assert blocks("docs/bots.md", "yaml")[0] == (kit("robotrace", "java") / "bot.yaml").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_page_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_links_to_every_page():
    linked = re.findall(r"\]\((docs/[^)#]*\.md)", PAGES[0].read_text("utf-8"))
    assert {ROOT / file for file in linked} == set(PAGES[2:])


@pytest.mark.parametrize("page", ["CONTRIBUTING.md", "docs/architecture.md"])
def test_the_files_that_a_contributor_is_sent_to_exist(page):
    named = re.findall(r"`([\w/]+(?:/|\.py))`", (ROOT / page).read_text("utf-8"))
    examples = ("/x/", "test_y", "COMMAND", "ARENA_CASES")
    paths = {path.replace("GAME", "*") for path in named if not any(e in path for e in examples)}
    folders = [ROOT / top for top in ("arena", "tests")]
    assert len(paths) > 20
    for path in paths:
        assert (ROOT / path).exists() or any(any(top.rglob(path)) for top in folders), path
