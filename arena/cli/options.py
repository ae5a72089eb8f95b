"""The arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

from arena.transports.net.cli_options import Assignments as Assignments
from arena.transports.net.cli_options import Config as Config
from arena.transports.net.cli_options import NoReplay as NoReplay
from arena.transports.net.cli_options import Replay as Replay

Game = Annotated[str, Argument(metavar="GAME", help="A game that `arena games` lists.")]
ReplayFile = Annotated[str, Argument(metavar="REPLAY", help="The saved file of a match.")]
Rounds = Annotated[str | None, Option("--rounds", metavar="N", help="Rounds in a match.")]
Map = Annotated[
    str | None, Option("--map", metavar="FILE|NAME", help="A map file, or a bundled map.")
]
Timeout = Annotated[str | None, Option("--timeout", metavar="SECONDS", help="Time for one answer.")]
Workers = Annotated[
    int | None,
    Option("--workers", metavar="N", min=1, help="Parallel matches. Default: one for each core."),
]
Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Play on the workers of this Dask scheduler."),
]
AsJson = Annotated[bool, Option("--json", help="Print the result as one JSON object.")]
