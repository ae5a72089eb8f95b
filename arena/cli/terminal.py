"""The console and the table style that all commands use."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table


def console() -> Console:
    """Returns a console that ignores markup, because many strings come from bots."""
    width = None if sys.stdout.isatty() else 160
    return Console(markup=False, emoji=False, highlight=False, width=width)


def table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)


def show(console: Console, table: Table) -> None:
    """Prints the table without trailing spaces, which would wrap when the text is pasted."""
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))
