"""Draws the seed of a course with `seed: secret` once, and keeps it in the private folder."""

import hashlib
import secrets

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb

# A hash of the seed is stored among the draws. It shows later that the file is lost or changed.
_DRAW = ("secret seed",)


def secret_seed(output: OutputDir, db: ResultsDb) -> int:
    path, stored = output.private / "seed.txt", db.groups(_DRAW)
    if not stored and not path.exists():
        with atomic_write(path) as file:
            file.write(b"%d\n" % secrets.randbelow(limits.SEED + 1))
    remedy = "Restore a copy, or choose another --out to play all matches with a new seed."
    if not path.exists():
        raise InputError(f"the secret seed of these results is missing. {remedy}", path)
    digits = path.read_bytes().strip()
    hashed: list[tuple[str, ...]] = [(hashlib.sha256(digits).hexdigest(),)]
    is_number = digits.isdigit() and len(digits) <= len(str(limits.SEED))
    if not is_number or stored not in ([], hashed):
        raise InputError(f"the secret seed of these results is damaged. {remedy}", path)
    db.save_groups(_DRAW, hashed)
    return int(digits)
