"""The options that the `serve` and `join` commands of all games share."""

from typing import Annotated

from typer import Argument, Option, Typer

ListenOn = Annotated[str, Option("--host", metavar="ADDRESS", help="0.0.0.0 lets anyone connect.")]
Config = Annotated[
    str | None,
    Option("--config", metavar="FILE|NAME", help="Settings in YAML, or a bundled config."),
]
Assignments = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a setting. Can be repeated."),
]
Replay = Annotated[
    str | None,
    Option("--replay", metavar="FILE", help="Where to save the replay. Default: in replays/."),
]
NoReplay = Annotated[bool, Option("--no-replay", help="Save no replay.")]
Watch = Annotated[bool, Option("--watch", help="Serve a live page to spectators' browsers.")]
WatchPort = Annotated[
    int | None,
    Option(
        "--watch-port", metavar="N", min=0, max=65535, help="That page's port. Default: a free one."
    ),
]
JoiningBot = Annotated[str, Argument(metavar="BOT", help="A Python file, or a bundled bot.")]
ServerHost = Annotated[str, Option("--host", metavar="ADDRESS", help="The server's address.")]
AnswerSeconds = Annotated[
    float, Option("--timeout", min=0.001, metavar="SECONDS", help="The bot's time for one answer.")
]


def new_app() -> Typer:
    return Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
