"""Whole tournaments, with real workers and very short matches."""

import contextlib
import csv
import dataclasses
import errno
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from arena.cli.main import main
from arena.cli.progress import Meter
from arena.core.errors import InputError
from arena.tournament.course.reader import read_course
from arena.tournament.league import run_course as league
from tests.support import ARENA, ROOT, eventually

OUT = Path("out")
COURSE = """
sandbox: off
games:
  robotrace:
    submissions: teams
    references: [random]
    settings: {rounds: 6}
    grading: [{works: yes, points: 2}]
"""
FAILS_ONCE = """
from player_base import Player

class Stumbler(Player):
    def move(self, status):
        self.calls = getattr(self, "calls", 0) + 1
        if self.calls == 5:
            secret_strategy = {}["gold"]
        return []

players = [Stumbler()]
"""


def hand_in(name, sample="greedy"):
    Path("teams").mkdir(exist_ok=True)
    shutil.copy(ROOT / "bots" / f"{sample}.py", f"teams/{name}.py")


def course(**keys):
    lines = "".join(f"    {key}: {value}\n" for key, value in {"matches": 1, **keys}.items())
    Path("course.yaml").write_text(COURSE + lines)
    return read_course(Path("course.yaml"), print)


def run(meter=None, **keys):
    """The result, and how many matches had to be played for it."""
    meter = meter or Meter()
    [result] = league.run_course(
        course(**keys), OUT, print, meter, workers=1, in_process=True
    ).results
    return result, meter.fresh


def stored(out=OUT):
    """Each match with its seats, without the timing."""
    query = "SELECT key, seed, seat, name, rank, score FROM matches JOIN seats USING (key)"
    with contextlib.closing(sqlite3.connect(out / "private/results.sqlite")) as database:
        return set(database.execute(query))


def watchable():
    return {file.stem for file in OUT.glob("site/matches/*")}


@pytest.fixture
def command(monkeypatch, capfd):
    """In this process, which has the imports behind it. Gives the status and both outputs."""

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["arena", "tournament", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capfd.readouterr()

    return call


def test_a_course_gives_standings_grades_and_private_feedback(command):
    hand_in("ada")
    hand_in("=bob", "random_walker")
    Path("teams/cy.py").write_text(FAILS_ONCE)
    Path("teams/dee.py").write_text("players = [")
    course(format="swiss", swiss_rounds=2, final=2)
    status, output, _ = command(
        "course.yaml", "--out", OUT, "--in-process", "--workers=1", "--json"
    )
    [game] = json.loads(output)["games"]
    assert status == 0
    assert {one["name"] for one in game["standings"]} == {"ada", "=bob", "cy", "random"}
    assert [one["name"] for one in game["broken"]] == ["dee"]
    [final] = game["final"]
    assert game["matches"] == len(watchable()) == 6 + 4 + sum(final["points"])

    rows = csv.DictReader((OUT / "grades.csv").read_text("utf-8-sig").splitlines())
    assert {
        row["name"]: (row["robotrace matches against random"], row["total"]) for row in rows
    } == {"ada": ("2", "2"), "'=bob": ("2", "2"), "cy": ("2", "2"), "dee": ("0", "0")}
    feedback = {path.name[:2]: path.read_text("utf-8") for path in OUT.glob("private/feedback/*")}
    assert [team for team, text in feedback.items() if "secret_strategy" in text] == ["cy"]
    assert "SyntaxError" in feedback["de"]
    public = [OUT / "index.html", *OUT.glob("site/**/*.*")]
    assert not any(b"secret_strategy" in path.read_bytes() for path in public)

    shutil.rmtree(OUT / "site")
    status, output, _ = command("course.yaml", "--out", OUT, "--in-process")
    assert f"{final['winner']} wins the final" in output
    assert f"{game['matches']} of them from earlier runs" in output
    assert len(watchable()) == game["matches"]


def test_a_changed_or_late_entry_plays_only_its_own_matches():
    hand_in("ada")
    hand_in("bob")
    first, fresh = run()
    assert fresh == len(first.matches) == 6

    hand_in("bob", "random_walker")
    hand_in("late")
    second, fresh = run()
    kept = [match for match in second.matches if match.key in {m.key for m in first.matches}]
    assert [{seat.name for seat in match.seats} for match in kept] == [{"ada", "random"}] * 2
    assert fresh == len(second.matches) - 2 == 10
    assert watchable() == {match.key for match in second.matches}

    hand_in("bob")
    Path("teams/late.py").unlink()
    third, fresh = run()
    assert (fresh, third.ratings, third.matches) == (0, first.ratings, first.matches)


def test_every_kind_of_stop_resumes_to_the_standings_of_an_unbroken_run(command, monkeypatch):
    words = ["robotrace", "--bots", "random", "greedy", "--rounds", "5", "--matches", "5"]
    words += ["--in-process", "--no-sandbox", "--json", "--out"]
    unbroken = json.loads(command(*words, "unbroken", "--workers", 2)[1])
    assert unbroken["matches"] == unbroken["played"] == 6
    assert {"name", "rank", "rating", "low", "high", "matches"} <= set(unbroken["standings"][0])
    words += [str(OUT), "--workers", "1"]

    sync = os.fsync
    full_disk = OSError(errno.ENOSPC, "No space left on device")
    for count, error, message in (1, KeyboardInterrupt, "interrupted"), (2, full_disk, "No space"):

        def failing_sync(file, count=count, error=error):
            if len(list(OUT.glob("site/matches/*.js"))) == count:
                raise error
            sync(file)

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", failing_sync)
            status, output, errors = command(*words)
        assert (status, output, len(stored())) == (1, "", 2 * count)
        assert message in errors and "the same command resumes" in errors

    # The run waits after one more match, so that the kill cannot come too late.
    script = (
        "import time; from arena.cli import main, progress;"
        "progress.Meter.played = lambda _: time.sleep(120); main.main()"
    )
    with subprocess.Popen([ARENA[0], "-c", script, "tournament", *words]) as process:
        try:
            eventually(lambda: len(stored()) == 6, seconds=90)
            status, _, errors = command(*words)
            assert status == 2 and "another tournament is running" in errors
        finally:
            process.kill()

    draft = OUT / "site/matches/.0123456789abcdef.part"
    draft.touch()
    assert json.loads(command(*words)[1]) == unbroken | {"played": 3}
    assert stored() == stored(Path("unbroken"))
    assert not draft.exists()


def test_a_contest_too_small_to_play_is_still_reported():
    Path("teams").mkdir()
    Path("teams/dee.py").write_text("players = [")
    result, _ = run(final=4)
    assert result.matches == []
    assert "dee" in (OUT / "index.html").read_text("utf-8")


def test_a_missing_sandbox_is_said_first_and_may_stop_the_run(monkeypatch):
    hand_in("ada")
    monkeypatch.setattr(league, "why_unavailable", lambda: "bubblewrap is not installed")

    def stop(note):
        raise InputError(note)

    for mode, message in ("auto", "no sandbox"), ("required", "sandbox is required"):
        with pytest.raises(InputError, match=f"{message}.*bubblewrap is not installed"):
            league.run_course(dataclasses.replace(course(), sandbox=mode), OUT, stop, Meter())
    assert not OUT.exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("robotrase --out out", "Did you mean 'robotrace'"),
        ("robotrace --bots greedy --out out", "at least 2 bots"),
        ("robotrace --matches 0 --out out", "matches cannot be"),
        ("robotrace --sandbox --in-process --out out", "sandbox is required"),
        ("missing.yaml --out out", "missing.yaml"),
        ("course.yaml --matches 5 --out out", "write it into the course file"),
        ("course.yaml --out course.yaml/out", "a file is in the way"),
        ("course.yaml --out teams/bob/out", "among the submissions"),
        ("course.yaml --out .", "would be overwritten"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(command, words, message):
    hand_in("ada")
    Path("teams/bob").mkdir()
    Path("grades.csv").write_text("last year's")
    course()
    before = set(Path().rglob("*"))
    status, _, errors = command(*words.split())
    assert status == 2 and message in errors
    assert set(Path().rglob("*")) == before


def test_the_time_left_goes_by_the_matches_that_were_really_played(monkeypatch, capsys):
    monkeypatch.setattr("arena.cli.progress.monotonic", iter([0, 0, 40]).__next__)
    with Meter() as meter:
        meter.begin("race", 100)
        meter.found(90)
        meter.played()
    assert "race: 91 of 100 matches, 0:06:00 left" in capsys.readouterr().err
