"""The files of a download, whether it is an archive or an unpacked folder."""

import contextlib
import dataclasses
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from pathlib import Path, PurePosixPath

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.folder_walk import is_clutter, walk_folder
from arena.core.files.text_reader import decode
from arena.unpacking.archives import Member, read_members
from arena.unpacking.file_names import is_packed, without_packing

Parts = tuple[str, ...]  # a path; it needs less time and memory than a `Path`

_CODE_SUFFIXES = (".py", ".jar")


@dataclasses.dataclass(frozen=True)
class Listing:
    """The files below one folder of a download. Their paths start at that folder."""

    download: Path
    top: Parts  # where the folder is in the download
    files: list[Parts]

    @property
    def path(self) -> Path:
        """Only the path of an unpacked download really exists."""
        return self.download.joinpath(*self.top)

    @property
    def name(self) -> str:
        return without_packing(self.path.absolute().name)

    @cached_property
    def is_packed(self) -> bool:
        return not self.download.is_dir()

    @cached_property
    def items(self) -> list[str]:
        """The files and folders that lie directly in the folder, without hidden ones."""
        return sorted({file[0] for file in self.files if not file[0].startswith(".")})

    def only_folder(self) -> "Listing | None":
        """The folder that holds everything, apart from loose files such as a list of names."""
        folders = {file[0] for file in self.files if file[1:]}.intersection(self.items)
        loose = set(self.items) - folders
        if len(folders) != 1 or any(
            one.endswith(_CODE_SUFFIXES) or is_packed(one) for one in loose
        ):
            return None
        [folder] = folders
        inside = [file[1:] for file in self.files if file[0] == folder and file[1:]]
        return Listing(self.download, (*self.top, folder), inside)

    def innermost(self) -> "Listing":
        """Without the folders that only wrap another folder."""
        listing = self
        while inner := listing.only_folder():
            listing = inner
        return listing

    def read(self, files: Collection[Parts]) -> Iterator[tuple[Parts, Member]]:
        """Goes through an archive only once. `files` must be a set or a dictionary."""
        if not files:
            return
        if self.is_packed:
            for member in _members(self.download):
                parts = member.name.parts
                if parts[: len(self.top)] == self.top and parts[len(self.top) :] in files:
                    yield parts[len(self.top) :], member
            return
        for file in files:
            path = self.path.joinpath(*file)
            try:
                stream = path.open("rb")
            except OSError as error:
                raise InputError(f"this cannot be read ({error.strerror}).", path) from None
            with stream:
                yield file, Member(PurePosixPath(*file), stream, path.stat().st_mode)

    def texts(self, files: Collection[Parts], most_bytes: int) -> Iterator[tuple[Parts, str]]:
        """The start of each file. A damaged file is left out."""
        for file, member in self.read(files):
            with contextlib.suppress(InputError):
                yield file, decode(member.stream.read(most_bytes))


def list_folder(folder: Path, items: Collection[str] | None = None) -> Listing:
    """With `items`, lists only those. It leaves out links, which could fetch another's work."""

    def is_wanted(path: Path) -> bool:
        return items is None or path.parts[0] in items

    walk = walk_folder(folder, is_wanted)
    files = (n.parts for n, entry in walk if entry.is_file(follow_symlinks=False) and is_wanted(n))
    return _listing(folder, files)


def list_archive(archive: Path) -> Listing:
    return _listing(archive, (member.name.parts for member in _members(archive)))


def _listing(download: Path, files: Iterable[Parts]) -> Listing:
    return Listing(download, (), sorted({one for one in files if not any(map(is_clutter, one))}))


def _members(archive: Path) -> Iterator[Member]:
    try:
        yield from read_members(archive, limits.DOWNLOAD_BYTES, limits.DOWNLOAD_ENTRIES)
    except InputError as error:
        raise error.in_file(archive) from None
    except OSError as error:
        raise InputError(f"this cannot be read ({error.strerror}).", archive) from None
