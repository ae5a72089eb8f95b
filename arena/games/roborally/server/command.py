"""The command line of `arena serve roborally`."""

import contextlib
import logging
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from arena.core.config import build_settings, normalised_key, option_overrides, set_overrides
from arena.core.errors import InputError
from arena.core.registry import find_file
from arena.core.text import one_line, printable
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.lobby.game_room import Timeouts
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.server.admission import Admission
from arena.games.roborally.server.ai_launcher import AiLauncher, find_ais
from arena.games.roborally.server.ai_registry import AiRegistry
from arena.games.roborally.server.replay_dir import ReplayDir
from arena.games.roborally.server.scenario_dir import load_scenarios, scenario_files
from arena.games.roborally.server.server_lobby import ServerConfig, ServerLobby
from arena.games.roborally.wire.dialects import DIALECTS
from arena.transports.net import cli_options
from arena.transports.net.cli_hooks import ServerConsole
from arena.transports.net.connection import LOOPBACK, listen
from arena.transports.net.server import Server
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.sandbox_probe import require_sandbox

_GREETING_CHARS = 1000
_OWN_ADDRESS = {"0.0.0.0": LOOPBACK, "::": "::1"}

_log = logging.getLogger("arena")

app = cli_options.new_app()


@app.command()
def serve(
    context: typer.Context,
    welcome: Annotated[
        list[str] | None, typer.Argument(metavar="[WELCOME]...", help="The welcome message.")
    ] = None,
    connections: Annotated[
        int, Option("--connections", "-c", metavar="N", min=1, help="The limit on clients.")
    ] = 50,
    password: Annotated[
        str, Option("--password", "-x", metavar="TEXT", help="The password for all clients.")
    ] = "",
    admin: Annotated[
        str, Option("--admin", "-m", metavar="TEXT", help="The password for admins.")
    ] = "",
    host: cli_options.ListenOn = LOOPBACK,
    port: Annotated[
        int | None,
        Option("--port", "-p", metavar="N", help="Default: 8888 (jar: 4444). 0 picks a free one."),
    ] = None,
    replay: Annotated[
        Path, Option("--replay", "-r", metavar="FOLDER", help="Where replays are kept.")
    ] = Path("replay"),
    scenario: Annotated[
        Path | None,
        Option(
            "--scenario", "-s", metavar="FOLDER", help="Default: ./scenario, or the bundled ones."
        ),
    ] = None,
    ai: Annotated[
        Path | None, Option("--ai", "-a", metavar="FOLDER", help="AI jars and bots. Default: ./ai.")
    ] = None,
    sandboxed: Annotated[
        bool, Option("--sandbox", help="Run the AIs in the sandbox. Only on Linux.")
    ] = False,
    statistics: Annotated[
        bool, Option("--statistics", help="Save the players' results with each replay.")
    ] = False,
    dialect: Annotated[
        str | None, Option(metavar="documented|jar", help="The protocol. Default: documented.")
    ] = None,
    rounds: Annotated[str | None, Option(metavar="N", help="The turn limit of a game.")] = None,
    watch: cli_options.Watch = False,
    watch_port: cli_options.WatchPort = None,
    config: cli_options.Config = None,
    assignments: cli_options.Assignments = None,
) -> None:
    """Host RoboRally games for clients that connect over TCP."""
    console: ServerConsole = context.obj
    overrides = BOX.read_config(config) + set_overrides(assignments)
    overrides += option_overrides(dialect=dialect, rounds=rounds)
    settings = build_settings(RallySettings, overrides)
    wire_dialect = DIALECTS[settings.dialect]
    is_timed = any(normalised_key(override.key) == "timeout" for override in overrides)
    greeting = one_line(" ".join(welcome or ()).replace("|", "/"), _GREETING_CHARS)
    server_config = ServerConfig(
        settings=settings,
        greeting=greeting or wire_dialect.greeting,
        scenarios=_scenarios(scenario, settings.map),
        timeouts=Timeouts.all_of(settings.timeout) if is_timed else Timeouts(),
        password=_password(password, "--password"),
        admin_password=_password(admin, "--admin"),
    )
    if replay.exists() and not replay.is_dir():
        raise InputError("is not a folder. --replay takes a folder for the replays.", replay)
    if ai and not ai.is_dir():
        _log.warning("%s is not a folder, so only the bundled bots can be summoned.", ai)
    if sandboxed:
        require_sandbox()
    sandbox = SandboxLimits() if sandboxed else None
    ais = find_ais(ai or Path("ai"), _warn, sandbox)

    listener = listen(host, wire_dialect.port if port is None else port)
    address, port = listener.getsockname()[:2]
    ai_registry = AiRegistry(
        ais,
        _OWN_ADDRESS.get(address, address),
        int(port),
        server_config.password,
        AiLauncher(sandbox),
    )
    with (
        contextlib.closing(ai_registry),
        console.open_spectator_output(host, watch, watch_port) as spectator_output,
    ):
        server, replays = Server(), ReplayDir(replay, wire_dialect, statistics)
        lobby = ServerLobby(
            server_config, server, replays, ai_registry, spectator_output, console.say
        )
        acceptors = {listener: Admission(lobby, server, connections)}
        server.run(acceptors, lambda: console.announce(listener), lobby.close)


def _scenarios(given: Path | None, only: str | None) -> dict[str, Scenario]:
    folder = given or Path("scenario")
    if only:
        files = [find_file(only, BOX.maps, "map")]
    elif given and not given.is_dir():
        raise InputError("is not a folder. --scenario takes a folder of scenario files.", given)
    else:
        files = scenario_files(folder)
    if given and not files:
        _warn(f"{given} has no *.txt file, so the bundled scenarios are served.")
    if not (scenarios := load_scenarios(files or BOX.maps.values(), _warn)):
        raise InputError("there is no scenario to serve. Fix one of those above.", only or folder)
    return scenarios


def _password(text: str, flag: str) -> str:
    """Return the password in the form in which it arrives from a client."""
    if "|" in text or "\n" in text.strip():
        raise InputError(f"{flag} cannot contain '|' or a line break, which no client could send.")
    return printable(text.strip())


def _warn(text: str) -> None:
    _log.warning("%s", printable(text))
