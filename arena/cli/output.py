"""What the commands print beside a result. Standard output is kept clean for its JSON."""

import contextlib
import os
import sys
from collections.abc import Iterator

from arena.core.text import printable


def warn(text: str) -> None:
    print(f"note: {printable(text)}", file=sys.stderr)


@contextlib.contextmanager
def guarded_stdout() -> Iterator[None]:
    """Standard output is for the result, whatever a browser or a bot's children print."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def command_line(*words: str) -> str:
    """An `arena` command, as it must be typed into this system's shell."""
    import shlex
    import subprocess

    return (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(["arena", *words])
