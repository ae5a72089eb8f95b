"""Helpers for printing. Standard output is only for the result, which may be JSON."""

import contextlib
import os
import sys
from collections.abc import Iterator

from arena.core.text import printable


def warn(text: str) -> None:
    print(f"note: {printable(text)}", file=sys.stderr)


@contextlib.contextmanager
def guarded_stdout() -> Iterator[None]:
    """Sends standard output to standard error, also that of a browser or a bot's processes."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def command_line(*words: str) -> str:
    """Returns an `arena` command as it must be typed into this system's shell."""
    import shlex
    import subprocess

    return (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(["arena", *words])
