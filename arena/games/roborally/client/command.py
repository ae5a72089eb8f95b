"""The options of `arena join roborally`."""

from typing import Annotated

import typer

from arena.core.errors import InputError
from arena.core.text import printable
from arena.games.roborally.client.session import JoinOptions, RallySession
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.wire.dialects import DOCUMENTED, JAR
from arena.transports.net import cli_options
from arena.transports.net.cli_hooks import ServerConsole
from arena.transports.net.client import join as join_server
from arena.transports.net.connection import LOOPBACK

app = cli_options.new_app()


def _one_part(option: typer.CallbackParam, text: str) -> str:
    text = text.strip()
    if "|" in text or "\n" in text or printable(text) != text:
        raise InputError(f"--{option.name} cannot contain '|' or a control character.")
    return text


def _text(meaning: str, metavar: str, envvar: str | None = None) -> object:
    return typer.Option(help=meaning, metavar=metavar, envvar=envvar, callback=_one_part)


@app.command()
def join(
    context: typer.Context,
    bot: cli_options.JoiningBot,
    host: cli_options.ServerHost = LOOPBACK,
    port: Annotated[
        int, typer.Option(min=1, max=65535, metavar="N", help=f"{JAR.port} for the jar dialect.")
    ] = DOCUMENTED.port,
    name: Annotated[str, _text("The player's name, by default the bot's.", "NAME")] = "",
    password: Annotated[str, _text("The server's password.", "TEXT", "ARENA_PASSWORD")] = "",
    game: Annotated[str, _text("The game to join or create.", "NAME")] = "",
    scenario: Annotated[str, _text("Create the game, on this scenario.", "NAME")] = "",
    players: Annotated[
        int, typer.Option(min=1, metavar="N", help="Start a created game when it has N players.")
    ] = 2,
    timeout: cli_options.AnswerSeconds = 30,
) -> None:
    """Play one game with a Python bot on a RoboRally server, in either dialect.

    Without --game or --scenario it joins the first open game, or creates one if there is none.
    """
    console: ServerConsole = context.obj
    with console.start_bot(bot, RallySettings()) as player:
        options = JoinOptions(name, password, game, scenario, players)
        join_server(host, port, RallySession(player.name, options), player, timeout, console.say)
