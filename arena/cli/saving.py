"""Saves the replays that the reports of `arena check` and `arena compare` mention."""

import hashlib
from pathlib import Path

from arena.core.files.atomic_write import atomic_write
from arena.core.replay.file_format import SUFFIX


def save_replay(replay: bytes, stem: str) -> str:
    """The name includes a hash, so that no other match's replay is overwritten."""
    path = Path("replays", f"{stem}-{hashlib.sha256(replay).hexdigest()[:10]}{SUFFIX}")
    path.parent.mkdir(exist_ok=True)
    with atomic_write(path) as file:
        file.write(replay)
    return str(path)
