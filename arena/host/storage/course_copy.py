"""Keeps the course file and the files that it names, as they were at the start, for a backup.

The files keep their places relative to each other, so the paths in the course file stay right.
"""

import glob
import io
import os
import zipfile
from collections.abc import Iterator
from pathlib import Path

from arena.core.bots.manifest import MANIFEST
from arena.core.errors import Warn
from arena.core.files.atomic_write import atomic_write
from arena.host.storage.folder import HostFolder
from arena.tournament.course.spec import Course
from arena.tournament.submissions.team_names import split_pick
from arena.unpacking.find_bot import with_imports

_LEFT_OUT = {".git", ".venv", "__pycache__"}


def keep_course_copy(course_file: Path, course: Course, folder: HostFolder, warn: Warn) -> None:
    """The course file is the first member of the archive."""
    course_file = _normal(course_file)
    named = [path for word in course.path_words for path in _named(word, course_file.parent)]
    found = {_normal(file) for path in named for file in _files(path, folder)}
    files = [course_file, *sorted(found - {course_file})]
    top = os.path.commonpath([file.parent for file in files])
    try:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", strict_timestamps=False) as archive:
            for file in files:
                archive.write(file, file.relative_to(top))
        if not folder.course_copy.exists() or folder.course_copy.read_bytes() != packed.getvalue():
            with atomic_write(folder.course_copy) as stream:
                stream.write(packed.getvalue())
    except OSError as error:  # on a full disk, the server must still start
        warn(f"A backup will not have the present course file, which was not copied: {error}")


def _named(word: str, beside: Path) -> list[Path]:
    # The map of a config is already joined to that config's folder.
    for path in (beside / word, beside / split_pick(word)[0]):
        if os.path.exists(path):  # noqa: PTH110 (pathlib raises on names that cannot exist)
            return [path]
    if os.path.isfile(word):  # noqa: PTH113
        return [Path(word)]
    return [beside / one for one in glob.glob(word, root_dir=beside)]  # noqa: PTH207


def _files(path: Path, folder: HostFolder) -> Iterator[Path]:
    if path.name == MANIFEST:
        path = path.parent
    if path.is_file():
        yield from with_imports(path, lambda _: True)
    own = {folder.private.resolve(), folder.grading.resolve()}
    for parent, folders, names in os.walk(path):
        folders[:] = [
            one
            for one in folders
            if one not in _LEFT_OUT and Path(parent, one).resolve() not in own
        ]
        yield from (Path(parent, name) for name in names if Path(parent, name).is_file())


def _normal(path: Path) -> Path:
    """Without `..`, but with its symbolic links, since the course file names those."""
    return Path(os.path.normpath(path.absolute()))
