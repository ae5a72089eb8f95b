"""What the commands that play matches spell alike."""

from typing import Annotated

from typer import Argument, Option

from arena.transports.net.cli_options import Assignments, Config, NoReplay, Replay

__all__ = [
    "AsJson",
    "Assignments",
    "Config",
    "Game",
    "Map",
    "NoReplay",
    "Replay",
    "Rounds",
    "Timeout",
    "Workers",
]

Game = Annotated[str, Argument(metavar="GAME", help="`arena games` lists them.")]
Rounds = Annotated[str | None, Option("--rounds", metavar="N", help="Length of a match.")]
Map = Annotated[
    str | None, Option("--map", metavar="FILE|NAME", help="A map file, or a bundled map.")
]
Timeout = Annotated[str | None, Option("--timeout", metavar="SECONDS", help="Time for one answer.")]
Workers = Annotated[
    int | None,
    Option("--workers", metavar="N", min=1, help="Matches at once. Default: one for each core."),
]
AsJson = Annotated[bool, Option("--json", help="Print the result as one JSON object.")]
