"""Finds the teams that handed in the same content. They are rated and graded as one."""

import hashlib
import re
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from arena.core.files.text_reader import decode
from arena.tournament.records import Snapshot
from arena.tournament.submissions.team_names import split_pick


def find_identical(snapshots: Mapping[str, Snapshot], folder: Path) -> list[tuple[str, ...]]:
    """Each sorted tuple has the names of two or more snapshots whose archives hold the same bot."""
    by_content = defaultdict(list)
    for name in sorted(snapshots):
        by_content[content_hash(snapshots[name], folder)].append(name)
    return [tuple(names) for names in by_content.values() if len(names) > 1]


def content_hash(snapshot: Snapshot, folder: Path) -> str:
    """The name of the main file does not count, because it is often the name of the team."""
    main, pick = split_pick(snapshot.main)
    with zipfile.ZipFile(folder / f"{snapshot.digest}.zip") as archive:
        files = {PurePosixPath(name): archive.read(name) for name in archive.namelist()}
    main_name = PurePosixPath(main.as_posix())
    hashes = {
        name.relative_to(main_name.parent): hashlib.sha256(data).digest()
        for name, data in files.items()
        if name.is_relative_to(main_name.parent)
    }
    main_hash = hashes.pop(PurePosixPath(main.name), None)
    beside = sorted((str(name), one) for name, one in hashes.items())
    content = main_hash, main.suffix.lower(), pick, beside, sorted(_named(files, main_name))
    return hashlib.sha256(ascii(content).encode()).hexdigest()


def _named(files: dict[PurePosixPath, bytes], main: PurePosixPath) -> frozenset[bytes]:
    """Outside the bot's folder, only what its code names counts. A report does not, for example."""
    used = [name for name in files if name.is_relative_to(main.parent)]
    outside = set(files) - set(used)
    hashes = set()
    for name in used:
        if outside and name.suffix.lower() == ".py":
            words = set(re.findall(r"[\w-]+", decode(files[name])))
            for other in list(outside):
                parts = {other.stem, *other.parent.parts} - set(main.parent.parts)
                if parts & words:
                    outside.remove(other)
                    used.append(other)
                    hashes.add(hashlib.sha256(files[other]).digest())
    return frozenset(hashes)
