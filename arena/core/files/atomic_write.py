"""Writes a file so that it appears whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

PARTIAL_FILES = f".{'[0-9a-f]' * 16}.part"  # a pattern for what a killed writer leaves


def partial_file_in(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(8)}.part"


@contextlib.contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Whatever was at `path` stays there unless the block ends well."""
    path = path.resolve()
    draft = partial_file_in(path.parent)
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
