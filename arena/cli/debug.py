"""`arena debug`"""

from pathlib import Path
from typing import Annotated

import typer

from arena.cli import options
from arena.core.errors import InputError
from arena.core.text import printable


def debug(
    replay: options.ReplayFile,
    seat: Annotated[
        str, typer.Option("--seat", metavar="SEAT", help="The bot's name, or its number from 1.")
    ],
    round_number: Annotated[
        int | None,
        typer.Option("--round", metavar="N", help="Stop in the debugger in this round."),
    ] = None,
    bot: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Run this Python bot in place of the recorded one."),
    ] = None,
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="A new folder for the input of a program.")
    ] = None,
) -> None:
    """Run a Python bot again with the input that it got in a replay.

    Without --round, it shows the first answer that differs. A program's input is saved as files.
    """
    from arena.api.debug import RecordedSeat
    from arena.core.bots.kinds import PythonBot

    recorded = RecordedSeat(Path(replay), seat, _say)
    if round_number is not None:
        recorded.check_round(round_number)
    found = recorded.replacement_bot(bot) if bot else recorded.recorded_bot()
    seat_label = f"seat {recorded.index + 1} ({recorded.name})"
    if not isinstance(found, PythonBot):
        until = "" if round_number is None else f"-round{round_number}"
        folder = Path(out or f"{Path(replay).stem}-seat{recorded.index + 1}{until}")
        files = recorded.write_input(found, round_number, folder)
        where = folder / files[0] if len(files) == 1 else f"{len(files):,} files in {folder}"
        _say(f"The input of {seat_label}: {where}")
        return
    if out:
        raise InputError(f"--out is only for programs, and {found.source} is a Python bot.")
    _say(f"Running {found.path} in {seat_label}.")
    is_same = recorded.compare(found) if bot or round_number is None else True
    if round_number is not None:
        recorded.debug(found, round_number)
    if not is_same:
        raise typer.Exit(1)


def _say(text: str) -> None:
    print(printable(text), flush=True)
