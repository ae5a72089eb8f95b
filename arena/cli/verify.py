"""`arena verify`"""

from pathlib import Path
from typing import Annotated

import typer

from arena.core.text import counted, printable


def verify(replay: Annotated[str, typer.Argument(metavar="REPLAY")]) -> None:
    """Play a replay's answers through the rules again; exit with 1 if a round differs."""
    from arena.core.replay.verification import verify_replay

    verdict = verify_replay(Path(replay))
    if not verdict.ok:
        print(printable(f"{replay}: round {verdict.round} differs: {verdict.difference}"))
        raise typer.Exit(1)
    print(printable(f"{replay}: OK, {counted(verdict.round, 'round')} agree with the rules"))
