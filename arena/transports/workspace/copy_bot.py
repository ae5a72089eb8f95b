"""Gives a seat its own copy of a bot's folder, so that relative paths work and do not collide."""

import contextlib
import os
import shutil
from collections import deque
from pathlib import Path

from arena.core import limits

MATCH_PREFIX = "arena-match-"


def mirror(source: Path, target: Path) -> bool:
    """Copy what is small and near the top; link the rest, as a bot may lie in a home folder.

    False if the limits cut the copy short.
    """
    whole = True
    files_left, bytes_left = limits.COPIED_FILES, limits.COPIED_BYTES
    queue = deque([(source, target)])
    while queue:
        source, target = queue.popleft()
        target.mkdir()
        for size, entry in _entries(source):
            original, copy = Path(entry.path), target / entry.name
            files_left -= 1
            if size is None and files_left > 0 and not _is_tooling(entry):
                queue.append((original, copy))
            elif size is not None and files_left > 0 and size <= bytes_left:
                bytes_left -= size
                _copy(original, copy)
            else:
                whole &= size is None and _is_tooling(entry)
                _link(original, copy)
    return whole


def _entries(folder: Path) -> list[tuple[int | None, os.DirEntry[str]]]:
    """Files with their sizes, smallest first, and then folders."""
    found: list[tuple[int | None, os.DirEntry[str]]] = []
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            with contextlib.suppress(OSError):
                if entry.is_file():
                    found.append((entry.stat().st_size, entry))
                elif entry.is_dir() and not entry.name.startswith((MATCH_PREFIX, "__pycache__")):
                    found.append((None, entry))
    return sorted(found, key=lambda item: (item[0] is None, item[0], item[1].name))


def _is_tooling(folder: os.DirEntry[str]) -> bool:
    large = ("node_modules", "venv", "replays")
    return folder.name.startswith(".") or folder.name in large or folder.is_symlink()


def _copy(original: Path, copy: Path) -> None:
    # What the arena may not read, the bot could not have read either.
    with contextlib.suppress(PermissionError, FileNotFoundError):
        shutil.copyfile(original, copy)
        copy.chmod(original.stat().st_mode & 0o777 | 0o600)


def _link(original: Path, link: Path) -> None:
    try:
        link.symlink_to(original, original.is_dir())
    except OSError:  # Windows keeps symbolic links for its developer mode
        if original.is_file():
            _copy(original, link)
