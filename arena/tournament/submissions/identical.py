"""Finds the teams that handed in the same content. They are rated and graded as one."""

import hashlib
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from arena.tournament.records import Snapshot
from arena.tournament.submissions.team_names import split_pick


def find_identical(snapshots: Mapping[str, Snapshot], folder: Path) -> list[tuple[str, ...]]:
    """Each sorted tuple has the names of two or more snapshots whose archives hold the same bot."""
    by_content = defaultdict(list)
    for name in sorted(snapshots):
        by_content[_content(snapshots[name], folder)].append(name)
    return [tuple(names) for names in by_content.values() if len(names) > 1]


def _content(snapshot: Snapshot, folder: Path) -> object:
    """The name of the main file does not count, because it is often the name of the team."""
    main, pick = split_pick(snapshot.main)
    with zipfile.ZipFile(folder / f"{snapshot.digest}.zip") as archive:
        files = {name: hashlib.sha256(archive.read(name)).digest() for name in archive.namelist()}
    return files.pop(main.as_posix(), None), main.suffix.lower(), pick, frozenset(files.items())
