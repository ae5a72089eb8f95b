"""Gives a seat its own copy of a bot's folder, so that two seats never write to the same file."""

import contextlib
import itertools
import mmap
import os
import shutil
from pathlib import Path

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.folder_walk import is_clutter, walk_folder
from arena.core.files.scripts import fix_line_ends

MATCH_PREFIX = "arena-match-"

_ONLY_LINKED = ("node_modules", "replays")  # these are large, and bots do not write to them
_LINKED_LEVELS = 2
_REMEDY = "Give the bot a folder of its own."


def copy_or_link(source: Path, target: Path) -> bool:
    """Copy what is small and near the top, and link the rest. A bot may lie in a home folder.

    Returns False if something of the bot's own had to be linked because of the limits.
    """
    target.mkdir()
    is_complete, copied_folders = True, set()
    files_left, bytes_left = limits.COPIED_FILES, limits.COPIED_BYTES
    for path, entry in walk_folder(source, lambda path: path in copied_folders):
        original, copy, name = source / path, target / path, entry.name
        is_file, is_folder = os.path.isfile(entry), os.path.isdir(entry)  # noqa: PTH112, PTH113
        if not (is_file or is_folder) or name.startswith((MATCH_PREFIX, "__pycache__")):
            continue
        files_left -= 1
        is_tooling = is_clutter(name) or name.startswith(".") or name in _ONLY_LINKED
        if is_folder and (is_tooling or entry.is_symlink()):
            _link(original, copy)
        elif files_left <= 0 or (is_file and entry.stat().st_size > bytes_left):
            is_complete = False
            _link(original, copy)
        elif is_file:
            bytes_left -= entry.stat().st_size
            _copy(original, copy)
        else:
            copy.mkdir()
            copied_folders.add(path)
    return is_complete


def link_surroundings(source: Path, top: Path) -> Path:
    """A place below `top` for a copy of `source`. From there, `../data` leads to the real one."""
    place = top
    place.mkdir()
    levels = [source, *source.parents][: _LINKED_LEVELS + 1]
    for folder, inner in itertools.pairwise(reversed(levels)):
        place.mkdir(exist_ok=True)
        # Windows allows symbolic links only in its developer mode.
        with contextlib.suppress(OSError), os.scandir(folder) as listing:
            for entry in itertools.islice(listing, limits.COPIED_FILES):
                if entry.name != inner.name and not entry.name.startswith(MATCH_PREFIX):
                    (place / entry.name).symlink_to(entry.path, os.path.isdir(entry))  # noqa: PTH112
        place /= inner.name
    return place if place != top else top / "work"


class SandboxFiles:
    """All files of a bot's folder. They are listed first, so that the sandbox can make room."""

    def __init__(self, source: Path) -> None:
        self._source = source
        self._entries: dict[Path, os.DirEntry[str]] = {}
        self.size = 0  # in memory, where each file takes whole pages
        for path, entry in walk_folder(source, self._entries.__contains__):
            if is_clutter(entry.name) or os.path.exists(source / path / "pyvenv.cfg"):  # noqa: PTH110
                continue
            self._entries[path] = entry
            self.size += entry.stat(follow_symlinks=False).st_size + mmap.PAGESIZE
            if len(self._entries) > limits.SANDBOXED_FILES or self.size > limits.SANDBOXED_BYTES:
                raise InputError(f"is too large to copy into the sandbox. {_REMEDY}", source)

    def copy_to(self, target: Path) -> None:
        """A link stays a link, so it leads only to what the bot may see anyway."""
        for path, entry in self._entries.items():
            if entry.is_symlink():
                (target / path).symlink_to((self._source / path).readlink())
            elif entry.is_file():
                _copy(self._source / path, target / path)
            elif entry.is_dir():
                (target / path).mkdir()


def refuse_shared_folder(source: Path, temp: Path) -> None:
    if any(path.is_relative_to(source.resolve()) for path in (Path.home().resolve(), temp)):
        problem = "a sandboxed bot sees all of its folder, and this is a home or temp folder."
        raise InputError(f"{problem} {_REMEDY}", source)


def _copy(original: Path, copy: Path) -> None:
    # What the arena may not read, the bot could not have read either.
    with contextlib.suppress(PermissionError, FileNotFoundError):
        shutil.copyfile(original, copy)
        fix_line_ends(copy)
        copy.chmod(original.stat().st_mode & 0o777 | 0o600)


def _link(original: Path, link: Path) -> None:
    try:
        link.symlink_to(original, original.is_dir())
    except OSError:  # Windows allows symbolic links only in its developer mode
        if original.is_file():
            _copy(original, link)
