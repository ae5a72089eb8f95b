import contextlib
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from arena.core.errors import InputError
from arena.core.results import FirstFault, PlayerResult, Result
from arena.tournament.records import MatchRecord, PlayedMatch, SeatRecord, Snapshot
from arena.tournament.storage.results_db import open_results_db
from arena.tournament.storage.schema import VERSION
from tests.support import ROOT

PATH = Path("results.sqlite")
FAULT = FirstFault("error", 3, "KeyError: 'gold'", "Traceback")


def fill(db, key="key"):
    timing = {"decisions": 5, "wall_seconds": 0.5, "slowest_seconds": 0.25}
    ada = PlayerResult(name="ada", bot="", rank=2, score=-7, first_faults=[FAULT], **timing)
    ada.faults["error"] = 2
    ada.total_cpu_seconds = 1.25
    zoe = PlayerResult(name="Zoë", bot="", rank=1, score=9)
    played = PlayedMatch(Result("robotrace", 2**63 - 1, 5, None, [zoe, ada]), None, None, 1.5)
    db.add(
        key, "race", "league", "maze", [Snapshot("1", "z.py"), Snapshot("2", "a.py")], played, True
    )
    db.save_groups(("race", 2), [("Zoë", "ada")])


@pytest.mark.parametrize("sample", [None, "results-v1.sqlite", "results-v2.sqlite"])
def test_what_was_stored_is_read_again(sample):
    if sample:
        shutil.copy(ROOT / "tests/samples" / sample, PATH)
    else:
        with open_results_db(PATH) as db:
            fill(db)
    is_old = sample == "results-v1.sqlite"
    cpu, sandboxed = ((None, None), None) if is_old else ((0, 1.25), True)
    seats = (
        SeatRecord("Zoë", 1, 9, {}, 0, 0, 0, 1, False, cpu[0]),
        SeatRecord("ada", 2, -7, {"error": 2}, 5, 0.5, 0.25, 2, False, cpu[1]),
    )
    with open_results_db(PATH) as db:
        assert ("key" in db, "other" in db) == (True, False)
        assert db.match("key") == MatchRecord(
            "key", "league", 2**63 - 1, "maze", seats, sandboxed, is_old
        )
        assert db.first_faults("key", "ada") == [FAULT]
        assert (db.groups(("race", 2)), db.groups(("race", 3))) == ([("Zoë", "ada")], [])


def test_a_later_version_is_refused_and_left_alone():
    with contextlib.closing(sqlite3.connect(PATH)) as database:
        database.execute(f"PRAGMA user_version = {VERSION + 1}")
    before = PATH.read_bytes()
    with pytest.raises(InputError, match="Upgrade the arena"), open_results_db(PATH):
        pass
    assert PATH.read_bytes() == before


def test_a_damaged_database_is_named():
    PATH.write_text("name,rank\n" * 100)
    with pytest.raises(InputError, match=r"results\.sqlite: .* damaged"), open_results_db(PATH):
        pass


def test_a_full_database_is_the_machines_fault_and_keeps_whole_matches():
    with pytest.raises(OSError, match="disk is full"), open_results_db(PATH) as db:
        db._database.execute("PRAGMA max_page_count = 10")
        for number in range(1000):
            fill(db, str(number))
    with open_results_db(PATH) as db:
        kept = [len(db.match(str(key)).seats) for key in range(1000) if str(key) in db]
    assert number > 0
    assert kept == [2] * number


def test_several_threads_store_and_list_matches():
    def add_and_list(key):
        fill(db, key)
        return db.matches("race")

    keys = [str(number) for number in range(40, 0, -1)]
    with open_results_db(PATH) as db, ThreadPoolExecutor(4) as threads:
        fill(db, "oldest")
        for key, matches in zip(keys, list(threads.map(add_and_list, keys)), strict=True):
            assert matches[0].key == "oldest" and db.match(key) in matches
            assert all(len(match.seats) == 2 for match in matches)
        assert (len(db.matches("race")), db.matches("another contest")) == (41, [])


def test_a_migration_that_is_stopped_changes_nothing():
    def interrupt(key):
        raise KeyboardInterrupt

    def content():
        with contextlib.closing(sqlite3.connect(PATH)) as database:
            return [*database.iterdump(), *database.execute("PRAGMA user_version")]

    shutil.copy(ROOT / "tests/samples/results-v1.sqlite", PATH)
    before = content()
    with pytest.raises(KeyboardInterrupt), open_results_db(PATH, interrupt):
        pass
    assert content() == before
