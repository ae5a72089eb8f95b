"""One look for everything that the commands print."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table


def console() -> Console:
    """Takes every string as plain text, since many come from bots."""
    width = None if sys.stdout.isatty() else 200
    return Console(markup=False, emoji=False, highlight=False, width=width)


def table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
