from pathlib import Path

import pytest

from arena.core.files.folder_walk import is_clutter, walk_folder
from tests.transports.matches import posix_only


def write(files):
    for name, size in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(bytes(size))


def walked(top=".", **options):
    return [path.as_posix() for path, _ in walk_folder(Path(top), **options)]


def test_upper_folders_come_first_and_in_each_the_small_files():
    write({"bot/a/b/deep": 0, "bot/a/x": 5, "bot/c/y": 0, "bot/large": 9, "bot/z": 1, "bot/m": 1})
    assert walked("bot") == ["m", "z", "large", "a", "c", "a/x", "a/b", "c/y", "a/b/deep"]


def test_a_folder_of_clutter_is_listed_but_not_entered():
    write({".git/config": 0, "src/__pycache__/bot.pyc": 0})
    assert walked() == [".git", "src", "src/__pycache__"]


@posix_only
def test_links_are_listed_but_not_followed():
    write({"data/file": 0})
    for name, target in {"folder": "data", "circle": "circle", "broken": "nowhere"}.items():
        Path(name).symlink_to(target)
    assert walked() == ["broken", "circle", "data", "folder", "data/file"]


def test_the_caller_can_exclude_a_folder_after_it_is_listed():
    write({"a/skip/file": 0, "a/take/file": 0})
    listed = []
    for path, _ in walk_folder(Path(), lambda path: path in listed and path != Path("a/skip")):
        listed.append(path)
    assert [path.as_posix() for path in listed] == ["a", "a/skip", "a/take", "a/take/file"]


def test_a_folder_that_disappears_does_not_end_the_walk():
    write({"kept/file": 0})
    Path("gone").mkdir()
    walk = walk_folder(Path())
    next(walk)[0].rmdir()
    assert [path.as_posix() for path, _ in walk] == ["kept", "kept/file"]


@pytest.mark.parametrize("name", ["__MACOSX", ".DS_Store", "._bot.py", "venv"])
def test_what_tools_leave_is_clutter(name):
    assert is_clutter(name)


@pytest.mark.parametrize("name", ["_bot.py", ".gitignore", "venv.py", "build"])
def test_a_similar_name_is_not_clutter(name):
    assert not is_clutter(name)
