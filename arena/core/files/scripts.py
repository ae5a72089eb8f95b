"""Makes a script that was saved on Windows run. Only a copy of the script is ever changed."""

import codecs
import os
from pathlib import Path

from arena.core import limits

_SHELL_SUFFIXES = (".sh", ".bash")  # `sh bot.sh` needs no first line with `#!`
_HEAD_BYTES = 1024


def unix_script(path: Path) -> bytes | None:
    """The content with Unix line ends, if this is a script with Windows line ends."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path raises for a long name)
        return None
    try:
        with path.open("rb") as file:
            first = file.readline(_HEAD_BYTES).removeprefix(codecs.BOM_UTF8)
            is_script = first.startswith(b"#!") or path.suffix.lower() in _SHELL_SUFFIXES
            if not (is_script and first.endswith(b"\r\n")):
                return None
            data = first + file.read(limits.FILE_BYTES)
            if b"\0" in data or file.read(1):  # it may carry an archive, which must not change
                return None
    except OSError:
        return None
    return data.replace(b"\r\n", b"\n")


def fix_line_ends(copy: Path) -> None:
    if data := unix_script(copy):
        copy.write_bytes(data)
