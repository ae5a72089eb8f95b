"""Writes a file so that it appears whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

PARTIAL_FILES = f".{'[0-9a-f]' * 16}.part"  # matches the files that a killed writer leaves


def partial_file_in(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(8)}.part"


@contextlib.contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """If the `with` block raises an exception, the old file at `path` stays as it was."""
    path = path.resolve()
    partial = partial_file_in(path.parent)
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
