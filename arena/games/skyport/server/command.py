"""The command line of `arena serve skyport`."""

import contextlib
import socket
from collections.abc import Callable
from typing import Annotated

import typer
from typer import Option

from arena.core import limits
from arena.core.config import (
    SettingOverride,
    build_settings,
    normalised_key,
    option_overrides,
    set_overrides,
)
from arena.core.errors import InputError
from arena.core.match import draw_seed
from arena.core.replay.recorder import Recorder, replay_path
from arena.core.text import counted
from arena.games.skyport.box import BOX
from arena.games.skyport.formats.map_file import parse_map
from arena.games.skyport.model.hexes import SPAWN, find
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.server.admission import Admission
from arena.games.skyport.server.graphics import PORT_OFFSET
from arena.games.skyport.server.match import ServedMatch
from arena.games.skyport.server.pace import Pace
from arena.games.skyport.wire.client_messages import HANDSHAKE_SECONDS, PORT
from arena.transports.net import cli_options
from arena.transports.net.cli_hooks import ServerConsole
from arena.transports.net.connection import LOOPBACK, listen
from arena.transports.net.server import Server

_GAME_SECONDS = 300
_FREE_PORT_TRIES = 20

app = cli_options.new_app()


@app.command()
def serve(
    context: typer.Context,
    host: cli_options.ListenOn = LOOPBACK,
    port: Annotated[int, Option(metavar="N", help="The bots' port. 0 picks a free one.")] = PORT,
    players: Annotated[
        int, Option(metavar="N", min=0, help="How many bots play. 0: one for each spawn of --map.")
    ] = 2,
    map_name: Annotated[
        str | None,
        Option("--map", metavar="FILE|NAME", help="A file or a bundled map. Default: generated."),
    ] = None,
    rounds: Annotated[
        str | None, Option(metavar="N", help="End after N turns for every player.")
    ] = None,
    seconds: Annotated[
        str | None,
        Option(
            metavar="N", help=f"End after N seconds. Default without --rounds: {_GAME_SECONDS}."
        ),
    ] = None,
    turn_time: Annotated[
        str | None, Option(metavar="SECONDS", help="The time for one turn. Default: 3.")
    ] = None,
    full_turns: Annotated[
        bool, Option("--full-turns", help="Never end a turn early, so people can follow it.")
    ] = False,
    wait: Annotated[bool, Option("--wait", help="Stay in turn 0 until Enter is pressed.")] = False,
    dialect: Annotated[
        str | None,
        Option(metavar="reference|documented", help="The protocol version. Default: reference."),
    ] = None,
    no_graphics: Annotated[
        bool, Option("--no-graphics", help=f"Do not open the graphics port (+{PORT_OFFSET}).")
    ] = False,
    seed: Annotated[
        int | None,
        Option(metavar="N", min=0, max=limits.SEED, help="Fixes the map, spawns and order."),
    ] = None,
    replay: cli_options.Replay = None,
    no_replay: cli_options.NoReplay = False,
    watch: cli_options.Watch = False,
    watch_port: cli_options.WatchPort = None,
    config: cli_options.Config = None,
    assignments: cli_options.Assignments = None,
) -> None:
    """Host one Skyport game for bots that connect over TCP."""
    console: ServerConsole = context.obj
    overrides = BOX.read_config(config) + set_overrides(assignments)
    overrides += option_overrides(
        map=map_name, rounds=rounds, seconds=seconds, turn_time=turn_time, dialect=dialect
    )
    settings = _settings(overrides)
    seed = draw_seed() if seed is None else seed
    map_text, seats = _map_and_seats(settings, players, seed, console)
    path = replay_path(BOX.game.name, replay, no_replay)

    with contextlib.ExitStack() as stack:
        listeners = [listen(host, port)] if no_graphics else _listen(host, port, console.say)
        bots, *graphics = map(stack.enter_context, listeners)
        recorder = None
        if path:
            inputs = filter(None, (config, settings.map))
            recorder = stack.enter_context(contextlib.closing(Recorder(path, inputs)))
        spectators = stack.enter_context(console.open_spectator_output(host, watch, watch_port))
        server = Server()
        pace = Pace(settings.timeout, full_turns, awaits_operator=wait)
        match = ServedMatch(server, settings, seats, pace, spectators, console.say)
        acceptors = {bots: Admission(server, match.lobby.new_client)}
        for listener in graphics:
            acceptors[listener] = Admission(server, match.visualisers.new_client)
            console.say(f"The graphics port is {listener.getsockname()[1]}.")

        def begin() -> None:
            match.begin(map_text, seed, recorder)
            console.announce(bots)
            console.say(f"Waiting for {counted(seats, 'bot')}.")

        server.run(acceptors, begin, match.interrupt)
        if result := match.result():
            console.report(result)
            if not match.was_interrupted:
                spectators.stay_open()


def _settings(overrides: list[SettingOverride]) -> SkyportSettings:
    defaults = [SettingOverride("start_timeout", HANDSHAKE_SECONDS)]
    if not any(normalised_key(override.key) in ("rounds", "seconds") for override in overrides):
        defaults.append(SettingOverride("seconds", _GAME_SECONDS))
    return build_settings(SkyportSettings, defaults + overrides)


def _map_and_seats(
    settings: SkyportSettings, players: int, seed: int, console: ServerConsole
) -> tuple[str, int]:
    """Return the map and the number of seats. Check that they fit before any bot connects."""
    if settings.map:
        map_text = BOX.read_map(settings.map, console.say)
        players = players or len(find(parse_map(map_text), SPAWN))
    elif players:
        BOX.check_seats(players)
        map_text = BOX.make_map(settings, players, seed)
    else:
        raise InputError("--players 0 counts the spawns of a map. Name one with --map.")
    BOX.start(settings, map_text, players, seed)
    return map_text, players


def _listen(host: str, port: int, warn: Callable[[str], None]) -> list[socket.socket]:
    """Open the bots' port, and the graphics port if it is free. A game needs no visualiser."""
    tries = 1 if port else _FREE_PORT_TRIES
    while True:
        listener = listen(host, port)
        try:
            return [listener, listen(host, listener.getsockname()[1] + PORT_OFFSET)]
        except InputError as error:
            if not (tries := tries - 1):
                warn(f"No visualiser can watch: {error}")
                return [listener]
        listener.close()
