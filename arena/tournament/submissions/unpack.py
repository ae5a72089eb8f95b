"""Reads a submission within the size limits, and checks each file name before it is used."""

import contextlib
import errno
import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.folder_walk import is_clutter, walk_folder

# The first bytes of scripts, and of programs for Linux, macOS and Windows.
PROGRAM_HEADERS = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe", b"MZ")

_CODE_SUFFIXES = (".py", ".yaml", ".yml", ".jar")
_DRIVE = re.compile(r"[A-Za-z]:")
_NAME_BYTES, _PATH_BYTES = 255, 700  # file system limits, less room for the arena's own folders
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_BAD_NAME_ERRORS = ("EEXIST", "EISDIR", "ENOTDIR", "EINVAL", "EILSEQ", "ENAMETOOLONG")
_DAMAGED_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)


class File(NamedTuple):
    data: bytes
    is_executable: bool = False


Files = dict[PurePosixPath, File]


def read_submission(path: Path) -> Files:
    """A file, a folder or a zip archive. `InputError` says what is wrong with it."""
    files = read_folder(path) if path.is_dir() else read_files(path.parent, [path])
    # Learning platforms wrap the student's archive in a folder, or in an archive of their own.
    for _ in range(2):
        archives = [name for name in files if name.suffix.lower() == ".zip"]
        if len(archives) == 1 and not any(name.suffix.lower() in _CODE_SUFFIXES for name in files):
            files = _read_zip(files[archives[0]].data)
    return files


def plain_name(name: str) -> str:
    """The name as valid Unicode, with each accent joined to its letter (macOS separates them)."""
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode())


def read_folder(folder: Path, *most: int) -> Files:
    """`most` may lower the limits on files and bytes."""
    return read_files(folder, _own_files(folder), *most)


def read_files(top: Path, paths: Iterable[Path], *most: int) -> Files:
    collector = _FileCollector(*most)
    for path in paths:
        name = path.relative_to(top)
        if not path.is_file():
            raise InputError(f"{name} is not a plain file.")
        try:
            with path.open("rb") as stream:
                collector.add(name.parts, stream, path.stat().st_mode)
        except PermissionError as error:
            raise InputError(f"{name} cannot be read ({error.strerror}).") from None
    return collector.files


def write_files(files: Files, folder: Path) -> None:
    for name, file in files.items():
        path = folder / name
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(file.data)
        except OSError as error:
            if errno.errorcode.get(error.errno or 0) not in _BAD_NAME_ERRORS:
                raise
            raise InputError(f"no file can be named {name} on this system. Rename it.") from None
        path.chmod(0o755 if file.is_executable else 0o644)


def _own_files(top: Path) -> list[Path]:
    """Leaves out links that lead outside, because they could fetch another team's work."""
    # Files are compared and not paths, because a sandbox's folder has no real path out here.
    files, own = [], set()
    for name, entry in walk_folder(top):
        if is_clutter(entry.name):
            continue
        if entry.is_dir(follow_symlinks=False) and len(name.parts) > limits.SUBMISSION_DEPTH:
            raise _too_deep()
        if os.path.isfile(entry):  # noqa: PTH113
            status = (top / name).stat()
            files.append((top / name, identity := (status.st_dev, status.st_ino)))
            if not entry.is_symlink():
                own.add(identity)
    return [path for path, identity in files if identity in own]


def _read_zip(data: bytes) -> Files:
    collector = _FileCollector()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                name, mode = _member_name(member), member.external_attr >> 16
                parts = PurePosixPath(name).parts
                if name.startswith("/") or ".." in parts or any(map(_DRIVE.match, parts)):
                    raise InputError(f"its archive names a place outside itself: {name}")
                if name.endswith("/") or stat.S_ISLNK(mode) or any(map(is_clutter, parts)):
                    continue
                if member.flag_bits & _ENCRYPTED:
                    raise InputError("its archive has a password. Pack it without one.")
                # With other methods, zipfile does not limit how much one read unpacks.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise NotImplementedError
                with archive.open(member) as stream:
                    collector.add(parts, stream, mode)
    except NotImplementedError:
        raise InputError("its archive is packed in an unusual way. Choose Deflate.") from None
    except _DAMAGED_ZIP_ERRORS:
        raise InputError("it is not a zip archive, or a damaged one. Pack it again.") from None
    return collector.files


def _member_name(member: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 names without marking them, and PowerShell may write backslashes."""
    name = member.filename
    if not member.flag_bits & _UTF8_NAME:
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _too_deep() -> InputError:
    return InputError(f"its folders are nested deeper than {limits.SUBMISSION_DEPTH} levels.")


class _FileCollector:
    """Counts the bytes that are really read, because an archive may state false sizes."""

    def __init__(self, files: int | None = None, size: int | None = None) -> None:
        self.files: Files = {}
        self._folders: set[PurePosixPath] = set()
        self._most_files = files or limits.SUBMISSION_FILES
        self._room = self._most_bytes = size or limits.SUBMISSION_BYTES

    def add(self, parts: tuple[str, ...], stream: IO[bytes], mode: int) -> None:
        name = PurePosixPath(*map(plain_name, parts))
        if len(parts) > limits.SUBMISSION_DEPTH + 1:
            raise _too_deep()
        sizes = [len(part.encode()) for part in name.parts]
        if not sizes or sum(sizes) > _PATH_BYTES or max(sizes) > _NAME_BYTES:
            raise InputError(f"the name of a file is empty or too long: {name}")
        if name in self.files or name in self._folders or self.files.keys() & set(name.parents):
            raise InputError(f"it holds {name} twice. Pack it again.")
        self._folders.update(name.parents)
        if len(self.files) + len(self._folders) > self._most_files:
            raise InputError(f"it has more than {self._most_files:,} files and folders.")
        data = stream.read(self._room + 1)
        self._room -= len(data)
        if self._room < 0:
            raise InputError(f"it is larger than {self._most_bytes // limits.MB} MB.")
        # Windows and learning platforms drop the executable bit.
        self.files[name] = File(data, bool(mode & stat.S_IXUSR) or data.startswith(PROGRAM_HEADERS))
