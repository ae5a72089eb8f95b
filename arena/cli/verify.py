"""`arena verify`"""

from pathlib import Path

import typer

from arena.cli import options
from arena.core.text import counted, printable


def verify(replay: options.ReplayFile) -> None:
    """Check that a replay follows the rules. The exit status is 1 if a round differs."""
    from arena.core.replay.verification import verify_replay

    verdict = verify_replay(Path(replay))
    if not verdict.ok:
        print(printable(f"{replay}: round {verdict.round} differs: {verdict.difference}"))
        raise typer.Exit(1)
    print(printable(f"{replay}: OK, {counted(verdict.round, 'round')} agree with the rules"))
