"""Reads a submission within the size limits, and checks each file name before it is used."""

import errno
import os
import stat
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, NamedTuple

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.folder_walk import is_clutter, walk_folder
from arena.unpacking.archives import read_members
from arena.unpacking.file_names import is_archive, plain_name

# The first bytes of scripts, and of programs for Linux, macOS and Windows.
PROGRAM_HEADERS = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe", b"MZ")

# `python -m venv .` puts these beside the student's own files, so not the whole folder is left out.
_VENV_PARTS = {"bin", "etc", "include", "lib", "lib64", "man", "scripts", "share"}
_VENV_PARTS |= {"pyvenv.cfg", ".gitignore", "cachedir.tag"}
_NAME_BYTES, _PATH_BYTES = 255, 700  # file system limits, less room for the arena's own folders
BAD_NAME_ERRORS = ("EEXIST", "EISDIR", "ENOTDIR", "EINVAL", "EILSEQ", "ENAMETOOLONG")


class File(NamedTuple):
    data: bytes
    is_executable: bool = False


Files = dict[PurePosixPath, File]


class ReadOptions(NamedTuple):
    """What is read although it is usually left out."""

    environments: bool = False
    node_modules: bool = False
    code_page: str | None = None  # of the names in a zip archive; it is guessed if None


_USUAL = ReadOptions()


def read_submission(path: Path, options: ReadOptions = _USUAL) -> Files:
    """A file, a folder or an archive. `InputError` says what is wrong with it."""
    top, paths = (path, _own_files(path, options)) if path.is_dir() else (path.parent, [path])
    # The archive itself may be over the limit, because of what will be left out.
    if len(paths) == 1 and is_archive(paths[0].name) and _is_readable(paths[0]):
        return read_archive(paths[0], options)
    return read_files(top, paths)


def read_archive(archive: Path | bytes, options: ReadOptions = _USUAL) -> Files:
    names = (member.name for member in read_members(archive, code_page=options.code_page))
    is_left_out = left_out(names, options)
    collector = _FileCollector()
    for name, stream, mode in read_members(archive, code_page=options.code_page):
        if not is_left_out(name):
            collector.add(name.parts, stream, mode)
    return collector.files


def read_folder(folder: Path, *most: int, options: ReadOptions = _USUAL) -> Files:
    """`most` may lower the limits on files and bytes."""
    return read_files(folder, _own_files(folder, options), *most)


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
    """`folder` must not hold any of the files yet."""
    for name, file in files.items():
        path = folder / name
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists():  # macOS and Windows take Bot.py for bot.py, and NUL is a device
                raise FileExistsError(errno.EEXIST, "the name is taken")
            path.write_bytes(file.data)
        except OSError as error:
            if errno.errorcode.get(error.errno or 0) not in BAD_NAME_ERRORS:
                raise
            problem = f"no file can be named {name} on this system"
            if os.path.isfile(path):  # noqa: PTH113 (Path raises for a long name)
                problem = f"this system cannot tell {name} from another file with a similar name"
            raise InputError(f"{problem}. Rename it.") from None
        path.chmod(0o755 if file.is_executable else 0o644)


def _own_files(top: Path, options: ReadOptions) -> list[Path]:
    """Leaves out links that lead outside, because they could fetch another team's work."""
    # Files are compared and not paths, because a sandbox's folder has no real path out here.
    files, own = [], set()
    for name, entry in walk_folder(
        top, lambda name: options.node_modules or name.name != "node_modules"
    ):
        if is_clutter(entry.name):
            continue
        if entry.is_dir(follow_symlinks=False) and len(name.parts) > limits.SUBMISSION_DEPTH:
            raise _too_deep()
        if os.path.isfile(entry):  # noqa: PTH113
            status = (top / name).stat()
            files.append((top / name, identity := (status.st_dev, status.st_ino)))
            if not entry.is_symlink():
                own.add(identity)
    is_left_out = left_out((path.relative_to(top) for path, _ in files), options)
    return [
        path
        for path, identity in files
        if identity in own and not is_left_out(path.relative_to(top))
    ]


def left_out(names: Iterable[PurePath], options: ReadOptions) -> Callable[[PurePath], bool]:
    """A virtual environment can have any name, so it is recognised by a file in it."""
    venvs, conda = set(), set()
    for name in () if options.environments else names:
        if name.name == "pyvenv.cfg":
            venvs.add(name.parts[:-1])
        elif name.parent.name == "conda-meta":
            conda.add(name.parts[:-2])

    def is_left_out(name: PurePath) -> bool:
        parts = name.parts[: limits.SUBMISSION_DEPTH + 1]
        return any(
            is_clutter(part)
            or (part == "node_modules" and not options.node_modules)
            or (part.lower() in _VENV_PARTS and parts[:depth] in venvs)
            or parts[:depth] in conda
            for depth, part in enumerate(parts)
        )

    return is_left_out


def _is_readable(path: Path) -> bool:
    return path.is_file() and os.access(path, os.R_OK)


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
