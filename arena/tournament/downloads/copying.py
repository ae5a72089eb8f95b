"""Copies each team's files out of a download, under their own names and within the size limits."""

import errno
import shutil
import stat
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from arena.core import limits
from arena.core.errors import InputError
from arena.tournament.downloads.listing import Listing, Parts
from arena.unpacking.archives import Member
from arena.unpacking.unpack import BAD_NAME_ERRORS, ReadOptions, left_out


class TeamFolder:
    """If its files cannot be copied, only this team has a `problem`."""

    def __init__(self, path: Path, files: Sequence[tuple[Parts, Parts]]) -> None:
        self.path = path
        is_left_out = left_out((PurePosixPath(*name) for _, name in files), ReadOptions())
        self.files = [(file, name) for file, name in files if not is_left_out(PurePosixPath(*name))]
        self.problem = ""
        self._room = limits.SUBMISSION_BYTES
        if len(self.files) > limits.SUBMISSION_FILES:
            self.problem = f"it has more than {limits.SUBMISSION_FILES:,} files and folders."

    def write(self, names: Sequence[Parts], member: Member) -> None:
        """Counts the bytes that are really read, because an archive may state false sizes."""
        first, *copies = (self.path.joinpath(*name) for name in names)
        try:
            if any(".." in name or len(name) > limits.SUBMISSION_DEPTH + 1 for name in names):
                raise InputError(f"no file can be named {'/'.join(names[0])}. Rename it.")
            first.parent.mkdir(parents=True, exist_ok=True)
            with first.open("xb") as file:
                while chunk := member.stream.read(limits.MB):
                    self._room -= len(chunk) * len(names)
                    if self._room < 0:
                        most = limits.SUBMISSION_BYTES // limits.MB
                        raise InputError(f"it is larger than {most} MB.")
                    file.write(chunk)
            first.chmod(0o755 if member.mode & stat.S_IXUSR else 0o644)
            for copy in copies:
                shutil.copy(first, copy)
        except InputError as error:
            self.problem = error.problem
        except OSError as error:
            if errno.errorcode.get(error.errno or 0) not in BAD_NAME_ERRORS:
                raise
            self.problem = f"{'/'.join(names[0])} is there twice, or no file can have that name."


def fill(folders: Sequence[TeamFolder], listing: Listing) -> None:
    owners: dict[Parts, TeamFolder] = {}
    names = defaultdict(list)
    for folder in folders:
        folder.path.mkdir(parents=True, exist_ok=True)
        for file, name in folder.files:
            owners[file] = folder
            names[file].append(name)
    for file, member in listing.read(owners):
        if not owners[file].problem:
            owners[file].write(names[file], member)
