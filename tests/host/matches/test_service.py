"""One short term with real workers, which all tests look at, and a few terms that go wrong."""

import contextlib
import csv
import gzip
import io
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from arena.core.errors import InputError
from arena.core.replay.verification import verify_replay
from arena.host.matches import scrimmages, service
from arena.host.matches.history import History, read_only
from arena.host.matches.service import open_matches
from arena.host.refusals import RefusedError, TooOftenError
from arena.tournament.gradebook.filling import fill_gradebook
from arena.tournament.people.table import read_table
from arena.tournament.storage.points_file import read_points
from arena.tournament.storage.results_db import ResultsDb
from arena.viewer.page import ViewerScript
from tests.host.terms import DEADLINE, GAME, person, started, upload

COURSE = """\
roster: roster.csv
sandbox: "off"
seed: 7
games:
  robotrace:
    deadline: 2027-03-27 22:59
    settings: {rounds: 4}
    matches: 6
    grading:
      - {works: yes, points: 2}
    teams:
      Bees: {add_points: 1, reason: found a bug}
"""
ROSTER = """\
Ada,ada@x.org,Ants
Cy,cy@x.org,Bees
Di,di@x.org,Cats
Ed,ed@x.org,Dogs
Fay,fay@x.org,Eels
"""
BOT = """\
from player_base import Player

class Bot(Player):
    calls = 0

    def move(self, status):
        print("log of {name}")
        self.calls += 1
        if self.calls == 2:
            raise ValueError("mistake of {name}")
        return []

players = [Bot()]
"""


def bot(name):
    return BOT.format(name=name).encode()


def until(condition):
    end = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return value


def judged(term, matches, name, content, **options):
    added = upload(term, name, content=content, **options)
    matches.upload_arrived()
    return until(lambda: (now := term.uploads.get(added.id)).verdict and now)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    with (
        contextlib.chdir(tmp_path_factory.mktemp("term")),
        started(ROSTER, COURSE) as term,
        open_matches(term, print, workers=1) as matches,
    ):
        ants, bees = (person(term, name).team_id for name in ("Ada", "Cy"))
        first = judged(term, matches, "Ada", bot("old ants"))
        judged(term, matches, "Cy", bot("bees"), file_name="cy_4711.py")
        until(lambda: matches.status().is_resting)
        rested = matches.rated_matches(GAME), matches.standings(GAME)
        again = judged(term, matches, "Ada", bot("old ants"), file_name="renamed.py")
        until(lambda: matches.status().is_resting)
        rested_again = matches.rated_matches(GAME), matches.standings(GAME)

        judged(term, matches, "Ada", bot("ants"))
        broken = judged(term, matches, "Di", b"import nothing_here\nplayers = [1]\n")
        matches.request_scrimmage(GAME, ants, "Bees")
        key = until(lambda: matches.scrimmages(GAME, ants)[0].key)
        until(lambda: matches.status().is_resting)
        yield SimpleNamespace(**locals())


def test_the_ladder_rates_versions_and_the_same_content_again_changes_nothing(course):
    assert course.rested[0] > 0
    assert course.rested_again == course.rested
    assert {one.name for one in course.matches.standings(GAME)} == {"Ants", "Bees"}
    new, again, first = (one.rating for one in course.matches.versions(GAME, course.ants))
    assert first == again
    assert (first.matches, first.rank) == (course.rested[0], 0)
    assert new in course.matches.standings(GAME)


def test_scrimmages_are_never_rated_and_are_limited_per_team(course, monkeypatch):
    matches = course.matches
    everything = matches.page(GAME, limit=1000).matches
    assert [one.key for one in everything if not one.rated] == [course.key]
    assert matches.rated_matches(GAME) == len(everything) - 1
    monkeypatch.setattr(scrimmages, "PER_HOUR", 1)
    with pytest.raises(TooOftenError, match="3600 seconds"):
        matches.request_scrimmage(GAME, course.ants, "Bees")
    for opponent, words in (("Bees", "your own team"), ("Antz", "Did you mean 'Ants'")):
        with pytest.raises(RefusedError, match=words):
            matches.request_scrimmage(GAME, course.bees, opponent)


def test_matches_come_in_pages_newest_first(course):
    everything = course.matches.page(GAME, limit=1000).matches
    first = course.matches.page(GAME, "Bees", limit=3)
    rest = course.matches.page(GAME, "Bees", before=first.next, limit=1000)
    assert first.matches + rest.matches == everything
    assert everything[0].id > everything[-1].id
    assert rest.next is None
    assert course.matches.page(GAME, "Nobody") is None


def test_a_team_sees_the_rules_that_it_meets_and_a_match_to_learn_from(course):
    [works] = course.matches.rules_met(GAME, course.ants)
    assert works.is_met
    lesson = course.matches.instructive_loss(GAME, course.bees)
    assert lesson.seats[lesson.names.index("Bees")].faults


def test_a_replay_has_only_the_askers_logs_and_no_path_of_the_server(course):
    replay = course.matches.replay(course.key, course.ants)
    text = gzip.decompress(replay).decode()
    assert "log of ants" in text
    assert "ValueError: mistake of ants" in text
    for private in ("of bees", "4711", "/tmp", sys.prefix, str(course.term.folder.path)):
        assert private not in text
    Path("own.arena").write_bytes(replay)
    assert verify_replay(Path("own.arena")).ok
    assert b" of ants" not in gzip.decompress(course.matches.replay(course.key, None))
    assert b"log of bees" in gzip.decompress(course.matches.replay(course.key, None, is_staff=True))
    shown = ViewerScript(course.matches.viewer_script(course.key, course.ants)).fault_texts()
    assert shown == {"error: (not public)", "error: ValueError: mistake of ants (bot.py, line 10)"}


def test_a_broken_upload_says_why_without_a_path_of_the_server(course):
    assert course.broken.state == "broken"
    assert "nothing_here" in course.broken.problem
    assert "/tmp" not in course.broken.problem + course.broken.verdict.log


def test_replays_have_a_disk_budget_and_the_oldest_ladder_replays_go_first(course):
    term = course.term
    size = course.matches.status().replay_bytes
    with contextlib.closing(read_only(term.folder.ladder_results)) as database:
        history = History(term, ResultsDb(database), size // 3)
        history.make_room()
    assert 0 < sum(path.stat().st_size for path in term.folder.replays.iterdir()) <= size // 3
    rated = [one for one in course.matches.page(GAME, limit=1000).matches if one.rated]
    kept = [one.has_replay for one in rated]
    assert kept == sorted(kept, reverse=True)
    assert course.matches.replay(rated[-1].key, course.ants) is None
    assert course.matches.match(course.key).has_replay
    assert course.first.path.exists()


def test_grades_come_from_a_fresh_tournament_on_a_secret_seed_never_from_the_ladder(course):
    term, matches = course.term, course.matches

    def graded():
        matches.start_grading()
        until(lambda: matches.grading().state in ("done", "failed"))
        assert matches.grading().problem == ""
        rows = csv.DictReader(io.StringIO(matches.grades_file().read_text("utf-8-sig")))
        return {row["name"]: row["total"] for row in rows}

    late = judged(term, matches, "Ed", bot("dogs"), at=DEADLINE + 100)
    assert graded() == {"Ants": "2", "Bees": "3", "Cats": "0"}
    assert f"{GAME}: these teams handed in only after their deadline: Dogs." in (
        matches.grading().warnings
    )
    assert f"{GAME}: these teams handed in nothing: Eels." in matches.grading().warnings
    Path("export.csv").write_text("name,email,Grade\nAda,ada@x.org,\nFay,fay@x.org,\n")
    book = fill_gradebook(read_points(term.folder.grading), read_table(Path("export.csv")), "Grade")
    assert [row.student.name for row in book.no_submission] == ["Fay"]
    private = term.folder.grading / "private"
    assert int((private / "seed.txt").read_text()) != 7
    teams = [one.team for one in read_points(term.folder.grading).contests[GAME]]
    assert [one.members[0].email for one in teams] == ["ada@x.org", "cy@x.org", "di@x.org"]
    key = next((private / "replays").iterdir()).stem
    assert matches.match(key) is None
    assert matches.replay(key, course.ants) is None
    assert matches.replay(key, None, is_staff=True)

    term.deadlines.extend(GAME, late.team_id, "2027-03-29 12:00")
    assert graded()["Dogs"] == "2"


def test_a_trial_never_waits_behind_a_ladder_match_and_jobs_are_queued_again_after_a_restart():
    gate = Path("gate").absolute()
    wait = f"while self.calls >= 10 and not os.path.exists({str(gate)!r}): time.sleep(0.05)"
    slow = bot("ants").replace(b'print("log of ants")', wait.encode())
    long_course = COURSE.replace(
        "{rounds: 4}", "{rounds: 12, timeout: 600}\n    references: [greedy]"
    )
    with started(ROSTER, long_course) as term, open_matches(term, print, workers=1) as matches:
        ants = judged(term, matches, "Ada", b"import os, time\n" + slow).team_id
        until(lambda: matches.status().running)
        assert judged(term, matches, "Cy", bot("bees")).state == "accepted"
        assert matches.page(GAME).matches == []
        matches.request_scrimmage(GAME, ants, "greedy")
    with started(ROSTER, long_course) as term:
        gate.touch()
        unchecked = upload(term, "Di", content=b"no bot")
        lost = unchecked.path.rename("away")
        with open_matches(term, print, workers=1) as matches:
            [problem] = until(lambda: matches.status().problems)
            assert "Checking upload 3 of Cats" in problem.what
            assert term.uploads.get(unchecked.id).verdict is None
            assert matches.start_grading().state == "waiting"

            until(lambda: matches.scrimmages(GAME, ants)[0].key)
            order = [one.rated for one in reversed(matches.page(GAME, limit=1000).matches)]
            assert 6 <= order.index(False) <= 12  # after the new versions, before the rest
            assert matches.page(GAME, "greedy").matches
            assert matches.page(GAME, "Cats").matches == []
            assert matches.grading().state == "waiting"
            lost.rename(unchecked.path)
            until(lambda: matches.grading().state == "running")
            assert term.uploads.get(unchecked.id).state == "broken"
            assert matches.status().problems == []
    with started(ROSTER, long_course) as term:
        assert term.database.setting("grading", service.GradingState, None).state == "waiting"


def test_without_a_working_sandbox_the_server_refuses_to_start(monkeypatch):
    monkeypatch.setattr(service, "why_unavailable", lambda: "there are no user namespaces")
    with (
        started(ROSTER, COURSE.replace('"off"', "auto")) as term,
        pytest.raises(InputError, match=r"no user namespaces.*sandbox: off"),
    ):
        open_matches(term, print).__enter__()
