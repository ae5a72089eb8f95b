import os
from pathlib import Path

import pytest

import arena
from arena.core import limits
from arena.transports.workspace.copy_bot import copy_or_link
from tests.transports.matches import faults, posix_only


@pytest.fixture
def source(tmp_path):
    (tmp_path / "bot" / "data").mkdir(parents=True)
    (tmp_path / "bot" / "small.txt").write_text("small")
    (tmp_path / "bot" / "large.txt").write_text("large" * 100)
    (tmp_path / "bot" / "data" / "deep.txt").write_text("deep")
    return tmp_path / "bot"


def links(folder):
    return {path.name for path in Path(folder).iterdir() if path.is_symlink()}


def test_copies_are_private(source):
    copy_or_link(source, Path("one"))
    copy_or_link(source, Path("two"))
    for name in ("small.txt", "data/deep.txt", "data/new.txt"):
        Path("one", name).write_text("changed")
    for folder in (source, Path("two")):
        assert (folder / "small.txt").read_text() == "small"
        assert [path.read_text() for path in (folder / "data").iterdir()] == ["deep"]


@posix_only
@pytest.mark.parametrize(
    ("limit", "value", "linked"),
    [("COPIED_BYTES", 100, {"large.txt"}), ("COPIED_FILES", 2, {"large.txt", "data"})],
)
def test_what_is_past_a_limit_is_linked(source, monkeypatch, limit, value, linked):
    monkeypatch.setattr(limits, limit, value)
    copy_or_link(source, Path("copy"))
    assert links("copy") == linked
    assert Path("copy/large.txt").read_text() == "large" * 100
    assert Path("copy/data/deep.txt").read_text() == "deep"


@posix_only
def test_clutter_links_pipes_and_read_only_files(source):
    for name in (".git", "__pycache__", "arena-match-1"):
        (source / name).mkdir()
    (source / "loop").symlink_to(source)
    (source / "broken").symlink_to("nowhere")
    (source / "alias.txt").symlink_to("small.txt")
    os.mkfifo(source / "pipe")
    (source / "small.txt").chmod(0o555)
    copy_or_link(source, Path("copy"))
    names = {path.name for path in Path("copy").iterdir()}
    assert links("copy") == {".git", "loop"}
    assert names - links("copy") == {"small.txt", "large.txt", "alias.txt", "data"}
    assert Path("copy/small.txt").stat().st_mode & 0o777 == 0o755


def test_files_are_copied_where_links_are_forbidden(source, monkeypatch):
    def forbid(*_):
        raise OSError("a required privilege is not held")

    monkeypatch.setattr(Path, "symlink_to", forbid)
    monkeypatch.setattr(limits, "COPIED_BYTES", 100)
    copy_or_link(source, Path("copy"))
    assert Path("copy/large.txt").read_text() == "large" * 100


@posix_only
def test_a_bot_in_src_finds_the_data_beside_that_folder(tmp_path):
    for name in ("team/src", "team/data"):
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "team/data/weights").write_text("1")
    (tmp_path / "team/src/bot.py").write_text("""
from pathlib import Path
assert (Path(__file__).resolve().parents[1] / "data/weights").read_text() == "1"
Path(__file__).with_name("cache").touch()
class Bot:
    def move(self, status): return []
players = [Bot()]
""")
    [player] = arena.run("robotrace", tmp_path / "team/src/bot.py", rounds=1, timeout=30).players
    assert faults(player) == {}
    assert (tmp_path / "team/data/weights").exists()
    assert not (tmp_path / "team/src/cache").exists()
