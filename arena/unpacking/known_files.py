"""Recognises the files that a team did not write: the handout, and what many teams have."""

import codecs
import collections
import dataclasses
import hashlib
import math
from collections.abc import Iterable
from pathlib import Path

from arena.core.errors import InputError
from arena.unpacking.file_names import is_archive
from arena.unpacking.unpack import read_archive, read_submission

OWN, HANDOUT = 0, math.inf
_MANY_TEAMS = 3


def fingerprint(data: bytes) -> bytes:
    """It stays the same if Git or an editor changes the line ends."""
    lines = data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return hashlib.sha256(lines.rstrip()).digest()


@dataclasses.dataclass
class KnownFiles:
    handout: set[bytes] = dataclasses.field(default_factory=set)
    shared: dict[bytes, int] = dataclasses.field(default_factory=dict)  # how many teams have it

    def add_handout(self, path: Path) -> None:
        try:
            files = read_submission(path)
            packed = [file.data for name, file in files.items() if is_archive(name.name)]
            for contents in (files, *map(read_archive, packed)):
                self.handout.update(fingerprint(file.data) for file in contents.values())
        except InputError as error:
            raise InputError(f"this handout cannot be used: {error.problem}", path) from None

    def count_teams(self, teams: Iterable[set[bytes]]) -> None:
        """Takes the fingerprints of each team. In a class of two or three, two teams are many."""
        counts: collections.Counter[bytes] = collections.Counter()
        total = 0
        for fingerprints in teams:
            counts.update(fingerprints)
            total += 1
        many = 2 if total <= _MANY_TEAMS else _MANY_TEAMS
        self.shared = {one: count for one, count in counts.items() if count >= many}

    def spread(self, data: bytes) -> float:
        """`OWN`, or the number of teams that have this file, or `HANDOUT`."""
        key = fingerprint(data)
        return HANDOUT if key in self.handout else self.shared.get(key, OWN)
