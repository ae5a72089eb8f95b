"""`arena debug`"""

from pathlib import Path
from typing import Annotated

import typer

from arena.core.errors import InputError
from arena.core.text import counted, printable


def debug(
    replay: Annotated[str, typer.Argument(metavar="REPLAY")],
    seat: Annotated[
        str, typer.Option("--seat", metavar="SEAT", help="A name, or a number from 1.")
    ],
    number: Annotated[
        int | None,
        typer.Option("--round", metavar="N", help="Stop in this round. Without it, only compare."),
    ] = None,
    bot: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Try this Python bot, and say where it first differs."),
    ] = None,
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="A new folder for the input of a program.")
    ] = None,
) -> None:
    """Give a bot its match again, and stop in the debugger; for a program, write its input."""
    from arena.api.debug import RecordedSeat
    from arena.core.bots.kinds import PythonBot

    recorded = RecordedSeat(Path(replay), seat, _say)
    if number is not None:
        recorded.check_round(number)
    found = recorded.other_bot(bot) if bot else recorded.own_bot()
    place = f"seat {recorded.index + 1} ({recorded.name})"
    if not isinstance(found, PythonBot):
        until = "" if number is None else f"-round{number}"
        folder = Path(out or f"{Path(replay).stem}-seat{recorded.index + 1}{until}")
        files = recorded.write_input(found, number, folder)
        where = (
            folder / files[0] if len(files) == 1 else f"{counted(len(files), 'file')} in {folder}"
        )
        _say(f"The input of {place}: {where}")
        return
    if out:
        raise InputError(
            f"--out is for the input of a program, and {found.source} is a Python bot."
        )
    _say(f"Running {found.path} in {place}.")
    is_same = recorded.compare(found) if bot or number is None else True
    if number is not None:
        recorded.debug(found, number)
    if not is_same:
        raise typer.Exit(1)


def _say(text: str) -> None:
    print(printable(text), flush=True)
