"""The `arena` command. It lists the subcommands and prints their errors."""

import io
import sys
from typing import Annotated

import typer

from arena.cli import (
    backup,
    check,
    compare,
    debug,
    games,
    gradebook,
    host,
    network,
    new,
    run,
    submit,
    tournament,
    verify,
    view,
)
from arena.cli.arguments import ManyBotsCommand
from arena.core.errors import InputError
from arena.core.text import printable
from arena.transports.net.cli_options import new_app

_GAME_FLAGS = {"allow_extra_args": True, "ignore_unknown_options": True}

app = new_app()
app.command()(games.games)
app.command()(new.new)
for command in (run.run, tournament.tournament):
    app.command(cls=ManyBotsCommand, context_settings=_GAME_FLAGS)(command)
app.command(context_settings=network.FORWARD_ARGUMENTS)(network.serve)
app.command(context_settings=network.FORWARD_ARGUMENTS)(network.join)
app.command(context_settings=_GAME_FLAGS)(compare.compare)
app.command(context_settings=_GAME_FLAGS)(check.check)
app.command()(gradebook.gradebook)
app.command()(host.host)
app.command()(submit.submit)
app.command()(backup.backup)
app.command()(view.view)
app.command()(verify.verify)
app.command()(debug.debug)


@app.callback(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
def arena(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Host a bot-programming course or contest. Try: arena run robotrace"""
    if version:
        from importlib import metadata

        print(f"arena {metadata.version('course-arena')}")
        raise typer.Exit
    if not context.invoked_subcommand:
        print(context.get_help())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # not every terminal can show every name
    try:
        app(prog_name="arena", windows_expand_args=False)
    except (InputError, OSError) as error:
        print(f"arena: {printable(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
