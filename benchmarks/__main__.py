"""Prints the figures as a Markdown table."""

import argparse
import importlib
import platform
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from arena.core.errors import InputError
from arena.core.machine import usable_cores
from benchmarks.bench import GAMES, Bench
from benchmarks.figure import heading, table_head

# Each names a module with a function `figures`, which is imported only if it is chosen.
BY_DEFAULT = {
    "original": "APBC's match, as a whole command",
    "decision": "A decision, four trivial Robot Race bots",
    "start": "Starting",
    "rules": "Clone and step, four players",
    "scaling": "Scaling",
}
ON_REQUEST = {
    "footprint": "Memory and disk",
    "servers": "Servers",
    "viewer": "The viewer",
    "tournament": "A large tournament",
    "host": "The course server",
    "downloads": "Reading a download",
    "ladder": "Matches won by the bundled opponents",
}
SECTIONS = BY_DEFAULT | ON_REQUEST


def main(words: Sequence[str]) -> None:
    parser = _parser()
    options = vars(parser.parse_args(words))
    chosen = options.pop("sections", BY_DEFAULT)
    for name in chosen:
        if name not in SECTIONS:
            parser.error(f"there is no section '{name}'. Choose from {', '.join(SECTIONS)}.")
    if not (0 < options.get("size", 1) <= 100 and options.get("repeats", 1) > 0):
        parser.error("--size must be above 0 and at most 100, and --repeats at least 1.")
    if "original" in options and not (
        "stock_bots" in options and "{rounds}" in options["original"]
    ):
        parser.error("for the same match, --original needs {rounds} in it, and --stock-bots.")
    if "duel" in options and len(options.get("games", ())) != 1:
        parser.error("--duel needs one game in --games.")

    system = f"{platform.system()} {platform.machine()}, {usable_cores()} cores"
    part = f", at {options['size']:g} of the size" if "size" in options else ""
    print(f"{system}, Python {platform.python_version()}{part}\n\n{table_head()}")
    for name in chosen:
        print(heading(SECTIONS[name]), flush=True)
        section = importlib.import_module(f"benchmarks.{name}")
        with tempfile.TemporaryDirectory() as scratch:
            try:
                for row in section.figures(Bench(Path(scratch), **options)):
                    print(row, flush=True)
            except InputError as error:
                parser.exit(2, f"{parser.prog}: {error}\n")


def _parser() -> argparse.ArgumentParser:
    """An option that is not given is left out, so that `Bench` holds the only defaults."""
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, argument_default=argparse.SUPPRESS
    )
    add = parser.add_argument
    sections = f"by default {', '.join(BY_DEFAULT)}; on request {', '.join(ON_REQUEST)}"
    add("sections", nargs="*", metavar="SECTION", help=sections)
    add(
        "--size", type=float, help="a share of the rounds and matches, such as 0.1 for a quick look"
    )
    add(
        "--repeats",
        type=int,
        help=f"of each trial, or half if it is slow (default: {Bench.repeats})",
    )
    add("--games", nargs="+", choices=GAMES, help="for the rows that come by game")
    add("--original", metavar="COMMAND", help="a shell command that plays {rounds} at APBC")
    add("--stock-bots", nargs="+", type=Path, metavar="FILE", help="the bots that it plays")
    add("--peers", metavar="PYTHON", help="an interpreter with kaggle-environments and pelita")
    add("--in-process", action="store_true", help="for tournament, instead of the sandbox")
    add("--duel", nargs=2, metavar=("BOT", "OPPONENT"), help="for ladder: any two bots")
    add("--config", type=Path, metavar="FILE", help="for ladder: the game's settings")
    return parser


if __name__ == "__main__":
    main(sys.argv[1:])
