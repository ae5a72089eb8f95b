import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from arena.core.errors import InputError
from arena.core.registry import find_game
from arena.host.backup import write_backup
from arena.host.term import open_term
from arena.tournament.storage.results_db import open_results_db
from tests.host.terms import (
    COURSE,
    GAME,
    WORKS,
    person,
    started,
    upload,
)


@pytest.mark.parametrize("name", ["backup.tar.gz", "backup.zip"])
def test_a_backup_under_load_is_enough_to_host_from(name, tmp_path, monkeypatch):
    files = {
        "bots/own.py": "import helper\n",
        "bots/helper.py": "",
        "old/settings/race.yaml": "map: my.map\n",
        "old/settings/my.map": find_game(GAME).maps["plaza"].read_text(),
    }
    for path, text in files.items():
        (tmp_path / "all" / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "all" / path).write_text(text)
    monkeypatch.chdir(tmp_path / "all/old")
    course = COURSE.replace("smart", "../bots/own.py") + "    config: settings/race.yaml\n"
    done = threading.Event()

    def keep_uploading():
        while not done.is_set():
            upload(term, at=term.clock.now + 100, verdict=WORKS)

    with started(course=course) as term, open_results_db(term.folder.ladder_results) as results:
        results.save_groups("draw", [("a", "b")])
        token = term.accounts.new_token(person(term, "Ada"))
        upload(term, file_name="odd.lock")
        Path("course.yaml").write_text("a mistake that was made after the start")
        with ThreadPoolExecutor(1) as pool:
            load = pool.submit(keep_uploading)
            try:
                written = write_backup(Path("out"), tmp_path / name, pytest.fail)
            finally:
                done.set()
            load.result()
    monkeypatch.chdir(tmp_path)
    shutil.rmtree("all")
    assert Path(name).stat().st_mode & 0o777 == 0o600
    shutil.unpack_archive(name, "new", **({} if name.endswith("zip") else {"filter": "data"}))
    assert Path("new/course/bots/helper.py").exists()
    with open_term(Path("new", written.course_file), Path("new"), pytest.fail) as term:
        restored = term.uploads.of_team(GAME, term.accounts.with_token(token).team_id)
        assert [one.path.read_bytes() for one in restored] == [b"pass"] * written.uploads
        assert restored[-1].file_name == "odd.lock"
        with open_results_db(term.folder.ladder_results) as results:
            assert results.groups("draw") == [("a", "b")]


def test_a_failed_backup_keeps_the_older_one():
    with pytest.raises(InputError, match="holds no hosted course"):
        write_backup(Path("out"), Path("backup.tar"), print)
    with started() as term:
        upload(term).path.unlink()
    with pytest.raises(InputError, match="among the files"):
        write_backup(Path("out"), term.folder.database, print)
    warnings = []
    assert write_backup(Path("out"), Path("backup.tar"), warnings.append).uploads == 0
    assert "bot.py is missing" in warnings[0]
    older = Path("backup.tar").read_bytes()
    term.folder.ladder_results.write_bytes(b"x" * 5000)
    with pytest.raises(OSError, match="could not be copied"):
        write_backup(Path("out"), Path("backup.tar"), print)
    assert (Path("backup.tar").read_bytes(), list(Path().glob(".*"))) == (older, [])
