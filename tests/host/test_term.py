import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from arena.core.errors import InputError
from arena.host.refusals import DiskFullError
from arena.host.storage.schema import VERSION
from arena.host.term import open_term
from arena.tournament.course.reader import read_course
from tests.host.terms import COURSE, DEADLINE, GAME, person, started, upload
from tests.support import ROOT


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Europe/Vienna", "Vienna", "line 2: there is no time zone 'Vienna'. Did you mean 'Europe"),
        ("Europe/Vienna", "../etc", "line 2: there is no time zone"),
        (" 23:59", "", "line 6: '2027-03-27' is not a date with a time"),
        ("23:59", "23:59+01:00", "line 6: .* without a time zone"),
        ("03-27", "02-30", "line 6: there is no time '2027-02-30 23:59'"),
        ("2027", "0001", "line 6: the year"),
        ("roster.csv", "list.csv", "line 1: there is no file"),
    ],
)
def test_a_mistake_in_the_course_file_names_its_line_and_changes_nothing(old, new, message):
    with started() as term:
        upload(term)
    stored = {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
    with pytest.raises(InputError, match=message), started(course=COURSE.replace(old, new)):
        pass
    assert {path: path.read_bytes() for path in stored} == stored


def test_other_commands_read_a_course_file_for_hosting():
    with started():
        path = Path("course.yaml")
    assert read_course(path, pytest.fail, GAME).contests[0].references == ["smart"]
    with pytest.raises(InputError, match=r"line 5: .* or take uploads with `arena host`"):
        read_course(path, pytest.fail)
    path.write_text(COURSE + "    submissions: roster.csv\n")
    assert read_course(path, pytest.fail).contests[0].sources == [[Path("roster.csv")]]


def test_no_team_has_the_name_of_a_reference_bot():
    with pytest.raises(InputError, match="name of a reference bot"), started("Al,a@x.org,smart"):
        pass


def test_only_one_server_uses_a_folder():
    with started(), pytest.raises(InputError, match="another server"), started():
        pass


def test_a_reader_does_not_wait_for_a_writer():
    with started() as term, ThreadPoolExecutor(1) as other, term.database.write():
        term.database.store_setting("x", 1)
        assert term.database.setting("x", int, 0) == 1
        assert other.submit(term.database.setting, "x", int, 0).result(20) == 0


def test_a_full_database_refuses_in_plain_words_and_recovers():
    with started() as term:
        with pytest.raises(DiskFullError), term.database.write() as writer:
            writer.execute("PRAGMA max_page_count = 1")
            term.database.store_setting("x", "x" * 100_000)
        term.database.store_setting("x", "y")
        assert term.database.setting("x", str, "") == "y"


def test_a_newer_or_damaged_database_is_refused():
    with started() as term:
        path = term.folder.database
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="Upgrade the arena"), started():
        pass
    path.write_bytes(b"x" * 5000)
    with pytest.raises(InputError, match="Restore a backup"), started():
        pass


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_the_sample_of_each_version_opens_whole(version):
    shutil.unpack_archive(ROOT / f"tests/samples/host-v{version}.tar.gz", "old", filter="data")
    tables = "SELECT name, sql FROM sqlite_master ORDER BY name"
    with started() as new, open_term(Path("old/course/course.yaml"), Path("old"), print) as term:
        # A change to the tables needs a new step in the schema, and a new sample.
        assert term.database.read(tables) == new.database.read(tables)
        assert [team.name for team in term.people.teams()] == ["Ants", "Bees", "Eels"]
        for one, link in term.accounts.links():
            assert term.accounts.with_token(link.rpartition("/")[2]) == one
        entry, broken = term.uploads.of_team(GAME, person(term, "Ada").team_id)
        assert (broken.path.read_bytes(), broken.state) == (b"def (", "broken")
        assert "SyntaxError" in broken.problem
        assert entry.received_at == DEADLINE + 100  # in time, because of an extension
        assert term.uploads.entry(GAME, entry.team_id) == entry
        assert (term.folder.snapshots / f"{entry.snapshot.digest}.zip").exists()
