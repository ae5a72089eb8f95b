"""Remarks beside a command's result. They go to standard error, so that JSON stays clean."""

import sys

from arena.core.text import printable


def note(text: str) -> None:
    print(f"note: {printable(text)}", file=sys.stderr)
