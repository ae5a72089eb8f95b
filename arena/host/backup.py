"""Packs a hosted course into one file, also while its server runs.

The databases are copied first. A file is on the disk before a database names it, so all that the
copies name is there to be packed afterwards.
"""

import contextlib
import functools
import os
import shutil
import sqlite3
import stat
import sys
import tarfile
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, BinaryIO, NamedTuple

from arena.core.errors import InputError, Warn
from arena.core.files.atomic_write import PARTIAL_FILES, atomic_write
from arena.host.storage.folder import HostFolder, sync_folder

_COURSE = "course"  # the backup's folder for the course file and the files that it names
_OF_A_RUNNING_SERVER = ("*.lock", "*.sqlite-wal", "*.sqlite-shm", "*.sqlite-journal", PARTIAL_FILES)

_Add = Callable[[str, IO[bytes], int, int], None]  # takes a name, the content, its size and mode


class Backup(NamedTuple):
    uploads: int
    course_file: str  # its path in the backup; empty if the server could not keep a copy


def write_backup(out: Path, file: Path, warn: Warn) -> Backup:
    folder = HostFolder(out.resolve())
    _check(folder, file)
    with (
        # Beside the backup, because the folder for temporary files may be small.
        tempfile.TemporaryDirectory(prefix=".", dir=file.parent) as scratch,
        atomic_write(file) as stream,
        _archive(stream, file.name.lower()) as add,
    ):
        # The server's database comes first, since it names matches in the other ones.
        others = [path for path in _stored_files(folder) if path != folder.database]
        databases = [folder.database, *(path for path in others if path.suffix == ".sqlite")]
        copies = {path: _copy(path, Path(scratch, str(n))) for n, path in enumerate(databases)}
        with contextlib.closing(sqlite3.connect(copies[folder.database])) as copy:
            rows = copy.execute("SELECT folder, file_name FROM uploads").fetchall()
        uploads = {folder.uploads.joinpath(*row) for row in rows}
        rest = [path for path in _stored_files(folder) if path.suffix != ".sqlite"]
        for path in (*databases, *sorted(uploads), *rest):
            try:
                content = copies.get(path, path).open("rb")
            except FileNotFoundError:  # the server deletes old replays all the time
                if path in uploads:
                    uploads.remove(path)
                    warn(f"The upload {path} is missing, so the backup does not have it.")
                continue
            with content:
                size = os.fstat(content.fileno()).st_size
                add(path.relative_to(folder.path).as_posix(), content, size, 0o600)
        course_file = _add_course(folder, add, warn)
    sync_folder(file.resolve().parent)
    return Backup(len(uploads), course_file)


def _check(folder: HostFolder, file: Path) -> None:
    if not folder.database.is_file():
        problem = "holds no hosted course. Give the folder that `arena host` got as --out."
        raise InputError(problem, folder.path)
    if file.exists() and not file.is_file():
        raise InputError("is not a file. Give the name of one, such as backup.tar.gz.", file)
    if not file.parent.is_dir():
        raise InputError("there is no such folder for the backup.", file.parent)
    if file.suffix.lower() in (".xz", ".bz2", ".zst", ".7z", ".rar"):
        raise InputError("the name of a backup ends in .tar.gz, .tar or .zip.", file)
    if any(file.resolve().is_relative_to(one) for one in (folder.private, folder.grading)):
        raise InputError("is among the files that it would hold. Choose another folder.", file)


def _stored_files(folder: HostFolder) -> Iterator[Path]:
    """All but the uploads, whose names the students chose."""
    for top in (folder.private, folder.grading):
        for parent, folders, names in os.walk(top):
            folders[:] = sorted(one for one in folders if Path(parent, one) != folder.uploads)
            for path in (Path(parent, name) for name in sorted(names)):
                if path != folder.course_copy and not any(map(path.match, _OF_A_RUNNING_SERVER)):
                    yield path


def _copy(database: Path, to: Path) -> Path:
    try:
        with (
            contextlib.closing(sqlite3.connect(f"{database.as_uri()}?mode=rw", uri=True)) as source,
            contextlib.closing(sqlite3.connect(to)) as target,
        ):
            source.backup(target)  # in one step, so that a busy writer cannot make it start again
    except sqlite3.Error as error:
        raise OSError(f"{database} could not be copied: {error}") from error
    return to


def _add_course(folder: HostFolder, add: _Add, warn: Warn) -> str:
    if not folder.course_copy.exists():
        warn("The server kept no copy of the course file. Save it and the roster yourself.")
        return ""
    with zipfile.ZipFile(folder.course_copy) as course:
        for member in course.infolist():
            mode = 0o600 | (member.external_attr >> 16 & 0o100)
            with course.open(member) as content:
                add(f"{_COURSE}/{member.filename}", content, member.file_size, mode)
        return f"{_COURSE}/{course.namelist()[0]}"


@contextlib.contextmanager
def _archive(stream: BinaryIO, file_name: str) -> Iterator[_Add]:
    """The ending of the name chooses the format."""
    if sys.platform != "win32":
        os.fchmod(stream.fileno(), 0o600)  # it holds everyone's link
    if file_name.endswith(".zip"):
        with zipfile.ZipFile(stream, "w") as zipped:
            yield functools.partial(_add_to_zip, zipped)
    elif file_name.endswith(".tar"):
        with tarfile.open(fileobj=stream, mode="w") as tar:
            yield functools.partial(_add_to_tar, tar)
    else:
        with tarfile.open("", fileobj=stream, mode="w:gz", compresslevel=1) as tar:
            yield functools.partial(_add_to_tar, tar)


def _add_to_zip(
    archive: zipfile.ZipFile, name: str, content: IO[bytes], size: int, mode: int
) -> None:
    member = zipfile.ZipInfo(name, time.localtime()[:6])
    member.external_attr = (stat.S_IFREG | mode) << 16
    member.file_size, member.compress_type = size, zipfile.ZIP_DEFLATED
    with archive.open(member, "w") as target:
        shutil.copyfileobj(content, target)


def _add_to_tar(
    archive: tarfile.TarFile, name: str, content: IO[bytes], size: int, mode: int
) -> None:
    member = tarfile.TarInfo(name)
    member.size, member.mode, member.mtime = size, mode, int(time.time())
    archive.addfile(member, content)
