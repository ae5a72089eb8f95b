"""One look for everything that the commands print."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table


def console() -> Console:
    """Takes every string as plain text, since many come from bots."""
    width = None if sys.stdout.isatty() else 160
    return Console(markup=False, emoji=False, highlight=False, width=width)


def table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)


def show(console: Console, table: Table) -> None:
    """Without the blanks that pad each row, which wrap once the text is pasted somewhere."""
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))
