"""Lists the files of a bot's folder, and knows which of them are not part of the bot."""

import contextlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path

# Adding a name changes the hash of submissions that hold it, so their matches are played again.
_CLUTTER = {
    *("__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", "__pycache__", ".git", ".hg", ".svn"),
    *(".venv", "venv", ".idea", ".vscode", ".ipynb_checkpoints"),
    *(".mypy_cache", ".pytest_cache", ".ruff_cache"),
}


def is_clutter(name: str) -> bool:
    """Whether an operating system, an editor or a tool left this file or folder."""
    return name in _CLUTTER or name.startswith("._")


def walk_folder(
    top: Path, enter: Callable[[Path], bool] = lambda _: True
) -> Iterator[tuple[Path, os.DirEntry[str]]]:
    """Each entry below `top`, with its path from there. Upper folders and small files come first.

    A link or a folder of clutter is listed but not entered. `enter` can keep the walk out of other
    folders. It is asked after the folder has been listed.
    """
    folders = [Path()]
    for folder in folders:
        entries = []
        with contextlib.suppress(OSError), os.scandir(top / folder) as listing:
            entries = sorted(listing, key=_small_files_first)
        for entry in entries:
            yield (path := folder / entry.name), entry
            if entry.is_dir(follow_symlinks=False) and not is_clutter(entry.name) and enter(path):
                folders.append(path)


def _small_files_first(entry: os.DirEntry[str]) -> tuple[float, str]:
    with contextlib.suppress(OSError):  # a link may lead in a circle
        if entry.is_file():
            return entry.stat().st_size, entry.name
    return float("inf"), entry.name
