"""Searches every file of a site for what it must not show."""

import base64
import dataclasses
import gzip
import re
from pathlib import Path
from unittest.mock import Mock

import pytest
from msgspec.structs import replace

from arena.core.config import option_overrides
from arena.tournament.course.spec import quick_course
from arena.tournament.league.run_course import run_course
from arena.tournament.records import Entry, Origin, Rating, Student, Team
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.privacy import Privacy
from arena.tournament.reports.summary import ContestSummary
from arena.tournament.storage.output_dir import OutputDir
from tests.tournament.reports.test_site import SNAPSHOT, contest, match

FAILS_ONCE = """\
from player_base import Player

class Bot(Player):
    calls = 0

    def reset(self, *_):
        self.player_name = "Lovelace"

    def move(self, status):
        self.calls += 1
        if self.calls == 3:
            raise ValueError("Lovelace, number 471108, countess@example.org")
        return []

players = [Bot()]
"""


def everything_in(site):
    texts = []
    for path in site.rglob("*.*"):
        text = path.read_text("utf-8")
        packed = re.findall(r'"(H4sI[^"]+)"', text)
        assert packed or path.suffix != ".js"
        texts += [str(path), re.sub(r'"H4sI[^"]+"', "", text)]
        texts += [gzip.decompress(base64.b64decode(one)).decode() for one in packed]
    return "\n".join(texts).lower()


def test_a_site_has_no_id_or_address_and_with_aliases_no_name():
    Path("lovelace.py").write_text(FAILS_ONCE)
    Path("hopper@example.org.py").write_text(FAILS_ONCE.replace("== 3", "== -1"))
    Path("turing_930412_567890_bot.py").write_text("players = [1 / 0]\nimport turing_930412")
    Path("noether.py").write_text("players = []\nraise OSError('noether_822913_567891_x.py')")
    bots = [str(path) for path in sorted(Path().glob("*.py"))]
    overrides = option_overrides(rounds=5, timeout=30)
    course = quick_course("robotrace", bots, print, overrides=overrides, matches=2)
    out = Path("out")

    (roster := Path("roster.csv")).write_text("name,id\nlovelace,471108\n")

    def run(has_aliases):
        changed = dataclasses.replace(course, roster=roster, has_aliases=has_aliases, sandbox="off")
        run_course(changed, out, print, Mock(), workers=1)
        assert len(list(out.glob("site/matches/*.js"))) == 2
        return everything_in(out / "site")

    private = "471108|930412|822913|56789|example.org|countess|hopper@"
    plain = run(False)
    assert not re.findall(private, plain)
    assert "lovelace" in plain and "oserror: noether_..._x.py" in plain

    hidden = run(True)
    assert not re.findall(f"{private}|lovelace|hopper|turing|noether", hidden)
    aliases = re.findall(r"[A-Z][a-z]+ [A-Z][a-z]+", (out / "private/aliases.json").read_text())
    assert len(aliases) == 4 and all(alias.lower() in hidden for alias in aliases)
    assert "it failed at start-up" in hidden
    assert not set(re.findall(r'"seed":"(\d+)"', plain)) & set(re.findall(r"\d+", hidden))
    assert "lovelace" in (out / "index.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "origin", "public"),
    [
        ("Ada Lovelace (4711)", Origin(id="4711"), "Ada Lovelace"),
        ("Ada <ada@example.org>", Origin(), "Ada"),
        ("ada@example.org", Origin(), "Ada King"),
        ("4711", Origin(id="4711"), "Ada King"),
        ("alovelace", Origin(id="alovelace"), "alovelace"),
        ("Team 12", Origin(id="12", is_group=True), "Team 12"),
        ("bot-2", Origin(id="21"), "bot-2"),
    ],
)
def test_a_name_loses_only_its_id_or_address(name, origin, public):
    entry = Entry(name, SNAPSHOT, Team(name, (Student("Ada King"),)), origin=origin)
    result = ContestResult(contest(), [entry], [], [], [])
    assert Privacy([result], OutputDir(Path("out"))).names == {name: public}


def test_aliases_decide_every_order_and_identical_teams_get_no_mark():
    aliases = {"a": "Z", "b": "Y", "c": "X"}
    entries = [Entry(name, SNAPSHOT, Team(name, alias=alias)) for name, alias in aliases.items()]
    same = match("1", ("a", 1), ("b", 1))
    same = replace(same, seats=tuple(replace(one, identical=("a", "b")) for one in same.seats))
    ratings = [
        Rating(name, rank, 1500, 1400, 1600, 1, name != "c")
        for name, rank in (("a", 1), ("b", 1), ("c", 3))
    ]
    result = ContestResult(contest(), entries, [same, match("2", ("b", 1), ("c", 2))], ratings, [])
    shown = ContestSummary(Privacy([result], OutputDir(Path("out"))).public(result))
    assert list(shown.entries) == ["Y", "Z", "X"]
    assert [one.key for one, _ in shown.entries["Y"].matches] == ["2", "1"]
    assert shown.close_to_next == {"Z"}
