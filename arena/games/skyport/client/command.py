"""The options of `arena join skyport`."""

from typing import Annotated

import typer

from arena.games.skyport.client.session import SkyportSession
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.wire.client_messages import PORT
from arena.transports.net import cli_options
from arena.transports.net.cli_hooks import ServerConsole
from arena.transports.net.client import join as join_server
from arena.transports.net.connection import LOOPBACK

_SILENCE_HELP = "Leave after this long with no new turn. skyport-logic never announces the end."

app = cli_options.new_app()


@app.command()
def join(
    context: typer.Context,
    bot: cli_options.JoiningBot,
    host: cli_options.ServerHost = LOOPBACK,
    port: Annotated[int, typer.Option(min=1, max=65535, metavar="N", help="Its port.")] = PORT,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="The player's name, by default the bot's.")
    ] = "",
    timeout: cli_options.AnswerSeconds = 30,
    silence: Annotated[float, typer.Option(min=0.001, metavar="SECONDS", help=_SILENCE_HELP)] = 60,
) -> None:
    """Play one game with a Python bot on a Skyport server: the arena's or skyport-logic."""
    console: ServerConsole = context.obj
    with console.start_bot(bot, SkyportSettings()) as player:
        session = SkyportSession(player.name, name.strip(), silence)
        join_server(host, port, session, player, timeout, console.say)
