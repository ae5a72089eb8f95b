"""The files of a hosted course. Nothing in the folder is public."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from arena.core.errors import InputError
from arena.core.files.atomic_write import PARTIAL_FILES
from arena.tournament.storage.results_db import exclusive_lock


class HostFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.grading = self.path / "grading"  # an ordinary output folder of a tournament
        self.private = self.path / "private"
        self.database = self.private / "host.sqlite"
        self.links = self.private / "links.csv"
        self.course_copy = self.private / "course.zip"
        self.uploads = self.private / "uploads"
        self.snapshots = self.private / "snapshots"
        self.replays = self.private / "replays"
        self.ladder_results = self.private / "ladder.sqlite"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Creates the folder, and keeps other servers out of it."""
        if any(path.is_file() for path in (self.path, *self.path.parents)):
            raise InputError("--out needs a folder, and a file is in the way.", self.path)
        if (self.private / "results.sqlite").exists():
            raise InputError("holds the results of a tournament. Choose another --out.", self.path)
        for folder in (self.private, self.uploads, self.snapshots, self.replays):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.private.chmod(0o700)  # a program that unpacks a backup may not keep the mode
        problem = "another server is using this folder. Stop it, or choose another --out."
        with exclusive_lock(self.private / "host.lock", InputError(problem, self.path)):
            for folder in (self.private, self.uploads, self.snapshots, self.replays):
                for partial in folder.glob(PARTIAL_FILES):
                    partial.unlink()
            for folder in (self.private, self.path, self.path.parent):
                with contextlib.suppress(PermissionError):
                    sync_folder(folder)
            yield


def sync_folder(path: Path) -> None:
    """Makes the names in a folder survive a power cut."""
    if sys.platform == "win32":  # it cannot open a folder
        return
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
