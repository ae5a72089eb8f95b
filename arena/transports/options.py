"""What the `serve` and `join` commands of all games spell alike."""

from typing import Annotated

from typer import Option, Typer

ListenOn = Annotated[str, Option("--host", metavar="ADDRESS", help="0.0.0.0 lets others in.")]
Config = Annotated[
    str | None,
    Option("--config", metavar="FILE|NAME", help="Settings in YAML, or a bundled config."),
]
Assignments = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="One setting; repeatable.")
]
Watch = Annotated[bool, Option("--watch", help="Serve a live page to spectators' browsers.")]
WatchPort = Annotated[
    int | None,
    Option(
        "--watch-port", metavar="N", min=0, max=65535, help="That page's port. Default: a free one."
    ),
]


def new_app() -> Typer:
    return Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
