"""`arena serve` and `arena join`, whose options each game defines."""

import contextlib
import os
import pkgutil
import socket
from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from arena.cli import options
from arena.core.errors import InputError
from arena.core.text import printable

if TYPE_CHECKING:
    from arena.core.player import Player
    from arena.core.registry import GameBox
    from arena.core.results import Result
    from arena.core.settings import Settings
    from arena.transports.net.cli_hooks import SpectatorOutput

# The game parses all arguments after its name, including --help.
FORWARD_ARGUMENTS = {"allow_extra_args": True, "allow_interspersed_args": False}


def serve(context: typer.Context, game: options.Game) -> None:
    """Start a server that bots can connect to. See `arena serve GAME --help`."""
    _run_game_command(context, game, "serve")


def join(context: typer.Context, game: options.Game) -> None:
    """Play a Python bot on a server. See `arena join GAME --help`."""
    _run_game_command(context, game, "join")


def _run_game_command(context: typer.Context, game: str, command: str) -> None:
    from arena.core.registry import find_game

    box = find_game(game)
    name = box.server if command == "serve" else box.client
    if not name:
        raise InputError(f"{game} is not played over a network. Use: arena run {game}")
    pkgutil.resolve_name(name)(
        context.args,
        prog_name=f"arena {command} {box.game.name}",
        obj=_TerminalConsole(box),
        help_option_names=["-h", "--help"],
        windows_expand_args=False,
    )


@contextlib.contextmanager
def _ignore_closed_stdout() -> Iterator[None]:
    """Lets the matches continue when the server's terminal or output pipe is closed."""
    try:
        yield
    except (OSError, SystemExit):  # rich exits on a broken pipe
        with open(os.devnull, "wb") as devnull:  # noqa: PTH123
            os.dup2(devnull.fileno(), 1)


class _TerminalConsole:
    """The `ServerConsole` of a command that runs in a terminal."""

    def __init__(self, box: "GameBox") -> None:
        self._box = box

    def say(self, text: str) -> None:
        with _ignore_closed_stdout():
            print(printable(text), flush=True)

    def announce(self, listener: socket.socket) -> None:
        import ipaddress

        host, port = listener.getsockname()[:2]
        self.say(f"Serving {self._box.game.name} on {host} port {port}. Ctrl-C stops it.")
        if ipaddress.ip_address(host).is_loopback:
            self.say("Only this machine can connect. To let others in, add --host 0.0.0.0")
        else:
            self.say(f"Others can connect to {socket.gethostname()} port {port}, unencrypted.")

    @contextlib.contextmanager
    def open_spectator_output(
        self, host: str, watch: bool, port: int | None
    ) -> Iterator["SpectatorOutput"]:
        if not watch and port is None:
            from arena.transports.net.cli_hooks import SpectatorOutput

            yield SpectatorOutput()
            return
        from arena.viewer.broadcast import Broadcast

        with contextlib.closing(Broadcast(self._box.game.name, host, port or 0, self.say)) as live:
            self.say(f"Spectators can watch at {live.url}")
            yield live

    def report(self, result: "Result") -> None:
        from arena.cli.reports.run import print_result

        with _ignore_closed_stdout():
            print_result(result, self._box.game.score_name, [])
            print(flush=True)

    @contextlib.contextmanager
    def start_bot(self, source: str, settings: "Settings") -> Iterator["Player"]:
        from arena.api.seating import Seating
        from arena.core.bots.kinds import PythonBot
        from arena.core.bots.lookup import find_bots
        from arena.core.match import draw_seed
        from arena.core.player import Reply

        bots = find_bots([source], self._box, self.say)
        if not all(isinstance(bot, PythonBot) for bot in bots):
            raise InputError("is a program, which connects to a server by itself.", source)
        seating = Seating(self._box, settings, draw_seed(), False, self.say)
        with contextlib.closing(seating):
            seating.seat(bots)
            if len(seating.seated_bots) > 1:
                raise InputError(f"has several players. Pick one, as in {source}:0", source)
            player = seating.seated_bots[0].player
            if player.is_out:
                fault = player.report(Reply(0)).faults[0]
                raise InputError(f"{fault.cause}\n{fault.detail}".strip(), source)
            yield player
