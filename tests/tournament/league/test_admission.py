import dataclasses
import os
import zipfile
from pathlib import Path

import pytest

from arena.core.config import SettingOverride
from arena.core.errors import InputError
from arena.tournament.course.spec import quick_course
from arena.tournament.execution.pool import open_pool
from arena.tournament.league.admission import Admission
from arena.tournament.records import Submission, Team
from arena.transports.sandbox.limits import SandboxLimits
from tests.support import require

SNAPSHOTS = Path("snapshots")
BOT = """from player_base import Player
class Bot(Player):
    calls = 0
    def move(self, status):
        self.calls += 1
        return {}
players = [Bot()]
"""
SCRIPT = "#!/bin/sh\necho 'moves: []'\n"


class NoPool:
    def play(self, jobs):
        raise AssertionError(f"played again: {list(jobs)}")


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def collect(bots, pool, sandbox=None, **changes):
    [contest] = quick_course(
        "robotrace", bots, print, overrides=[SettingOverride("map", "duel")]
    ).contests
    contest = dataclasses.replace(contest, **changes)
    entries = Admission(contest, SNAPSHOTS, sandbox, pool, in_process=not sandbox).admit_all(print)
    return {entry.name: entry for entry in entries}


def contents(entry):
    with zipfile.ZipFile(SNAPSHOTS / f"{entry.snapshot.digest}.zip") as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_broken_entries_stop_nobody_and_a_second_run_repeats_nothing():
    require("sh")
    log = Path("builds").absolute()
    write(
        {
            "in/ada.py": "import helper\nif False:\n    import stumbles\n" + BOT.format("[]"),
            "in/helper.py": "x = 1",
            "in/stumbles.py": BOT.format("[][: 1 // (self.calls - 1)]"),
            "in/raises.py": BOT.format("1 / 0"),
            "in/typo.py": "players = [secret(",
            "in/odd/a.py:1": SCRIPT,
            "in/torn.zip": "PK",
            "in/built/bot.yaml": f"build: sh -c 'cp source go; echo >> {log}'\nrun: ./go",
            "in/built/source": SCRIPT,
            "in/unbuilt/bot.yaml": "build: sh -c 'echo secret; exit 3'\nrun: ./go",
        }
    )
    with open_pool(SNAPSHOTS, 1) as pool:
        entries = collect(["in/*", "random"], pool)
    problems = {name: entry.problem for name, entry in entries.items() if not entry.snapshot}
    assert set(entries) - set(problems) == {"random", "ada", "stumbles", "built"}
    assert "round 1" in problems["raises"] and "ZeroDivisionError" in problems["raises"]
    assert "start-up" in problems["typo"] and "SyntaxError" in problems["typo"]
    assert "colon" in problems["odd"]
    assert "damaged" in problems["torn"]
    assert problems["unbuilt"] == "its build exited with status 3"
    for name in ("typo", "unbuilt"):
        assert "secret" in entries[name].detail and "secret" not in problems[name]
    assert [name for name, entry in entries.items() if entry.is_reference] == ["random"]
    assert list(contents(entries["ada"])) == ["ada.py", "helper.py"]

    assert collect(["in/*", "random"], NoPool()) == entries
    assert log.read_text() == "\n"


def test_a_lone_file_brings_its_package_and_no_other_teams():
    write({f"{name}/__init__.py": "" for name in ("parts", "bob", "eve")})
    write({"parts/plan.py": "", "bob/go.sh": SCRIPT, "eve/bot.py": BOT.format("[]")})
    write({"ada.py": "import parts.plan\nif False:\n    import bob, eve\n" + BOT.format("[]")})
    with open_pool(SNAPSHOTS, 1) as pool:
        entries = collect(["ada.py", "bob"], pool)
    assert sorted(contents(entries["ada"])) == ["ada.py", "parts/__init__.py", "parts/plan.py"]


def test_a_sandboxed_build_cannot_bring_in_another_teams_file():
    require("bwrap")
    other = Path("other.txt").absolute()
    steps = f"cp source go; cp {other} copied; ln -s {other} linked; echo built > source"
    write({other: "secret", "nosy/source": SCRIPT})
    write({"nosy/bot.yaml": f"build: sh -c '{steps}'\nrun: ./go\nkeep_alive: no"})
    with open_pool(SNAPSHOTS, 1) as pool:
        entries = collect(["nosy", "random"], pool, SandboxLimits(), references=[])
    files = contents(entries["nosy"])
    assert list(files) == ["bot.yaml", "go", "source"]
    assert (files["go"], files["source"]) == (SCRIPT, "built\n")


def test_a_missing_compiler_is_looked_for_again(monkeypatch):
    write({"a/bot.yaml": "build: course-cc\nrun: a", "b.zip": "", "bin/course-cc": "#!/bin/false"})
    assert "not installed" in collect(["a", "b.zip"], NoPool())["a"].problem
    Path("bin/course-cc").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").absolute()))
    assert "not installed" not in collect(["a", "b.zip"], NoPool())["a"].problem


def test_a_broken_reference_bot_is_the_courses_fault():
    write({"a.zip": "", "b.zip": ""})
    with pytest.raises(InputError, match="reference bot is broken"):
        collect(["a.zip", "b.zip"], NoPool(), references=["a.zip"])


def test_one_submission_is_admitted_for_its_team_and_tried_only_once():
    write({"1/upload.py": BOT.format("[]"), "2/upload.py": BOT.format("1 / 0")})
    [contest] = quick_course("robotrace", [], print).contests
    uploads = [Submission(Team("ada"), Path(folder, "upload.py")) for folder in "12"]

    def admit(pool):
        return list(map(Admission(contest, SNAPSHOTS, None, pool, in_process=True).admit, uploads))

    with open_pool(SNAPSHOTS, 1) as pool:
        works, broken = admit(pool)
    assert (works.name, works.team, works.problem) == ("ada", Team("ada"), "")
    assert list(contents(works)) == ["upload.py"]
    assert broken.snapshot is None and "ZeroDivisionError" in broken.problem
    assert admit(NoPool()) == [works, broken]


def test_a_broken_entry_is_tried_again_only_when_the_tools_change(monkeypatch):
    write(
        {"a.py": BOT.format("open('No space left, No module named')"), "b.zip": "", "bin/old": ""}
    )
    monkeypatch.setenv("PATH", str(Path("bin").absolute()), prepend=os.pathsep)
    os.utime("bin", (0, 0))
    with open_pool(SNAPSHOTS, 1) as pool:
        entries = collect(["a.py", "b.zip"], pool)
    assert "No space left" in entries["a"].problem
    assert collect(["a.py", "b.zip"], NoPool()) == entries
    write({"bin/new": ""})
    with pytest.raises(AssertionError, match="played again"):
        collect(["a.py", "b.zip"], NoPool())
