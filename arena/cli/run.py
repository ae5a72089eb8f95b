"""`arena run`"""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from arena.cli import options
from arena.cli.arguments import game_overrides
from arena.cli.output import guarded_stdout, warn
from arena.cli.viewing import check_framerate, check_output_file, open_page, page_path
from arena.core.errors import InputError
from arena.core.text import printable

_VIZ_FRAMERATE = 8  # as in APBC's simulator


def run(
    context: typer.Context,
    game: options.Game,
    bots: Annotated[
        list[str] | None,
        Option(
            metavar="BOT...",
            help="Python files, notebooks, executables, folders, archives, or bundled bots. "
            "FILE.py:N picks one of a file's players. Default: the bundled bots.",
        ),
    ] = None,
    rounds: options.Rounds = None,
    map_name: options.Map = None,
    seed: Annotated[int | None, Option(metavar="N", help="Fix all that is random.")] = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
    timeout: options.Timeout = None,
    replay: options.Replay = None,
    no_replay: options.NoReplay = False,
    show_output: Annotated[
        bool, Option("--show-output", help="Show what bots print, and their faults, live.")
    ] = False,
    watch: Annotated[bool, Option("--watch", help="Show the board live in the terminal.")] = False,
    view: Annotated[
        bool, Option("--view", help="Open the match in the browser afterwards.")
    ] = False,
    viz: Annotated[
        str | None, Option(metavar="FILE", help="Save a GIF with one picture for each round.")
    ] = None,
    framerate: Annotated[
        float | None, Option(metavar="N", help="Frames per second, for --viz and --watch.")
    ] = None,
    in_process: Annotated[
        bool,
        Option(
            "--in-process",
            help="Run Python bots in this process, so that a debugger can reach them. "
            "A hung bot cannot be stopped.",
        ),
    ] = False,
    sandboxed: Annotated[
        bool, Option("--sandbox", help="Run the bots in the sandbox. Only on Linux.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Play one match. `arena games GAME` lists its settings, maps, bots and further flags."""
    from arena.api.match import plan_match, play
    from arena.cli.live_output import LiveOutput
    from arena.cli.progress import progress_bar
    from arena.core.registry import find_game
    from arena.core.replay.recorder import replay_path
    from arena.transports.sandbox.limits import SandboxLimits
    from arena.transports.workspace.sandbox_probe import require_sandbox

    if game.startswith("-"):
        raise InputError(f"name the game before {game}, as in: arena run GAME {game}")
    box = find_game(game)
    path = replay_path(box.game.name, replay, no_replay)
    overrides = game_overrides(
        context, box, assignments, rounds=rounds, map=map_name, timeout=timeout
    )
    plan = plan_match(box, bots or [], config, overrides, seed, warn)
    check_framerate(framerate)
    if viz is not None:
        if not viz.lower().endswith(".gif"):
            raise InputError("--viz needs a name that ends in .gif.", viz)
        check_output_file(Path(viz), [*plan.inputs, str(path)] if path else plan.inputs)
    if sandboxed:
        require_sandbox(in_process)
    sandbox = SandboxLimits() if sandboxed else None
    if in_process:
        warn("with --in-process the arena cannot stop a hung bot; Ctrl-C does.")
    with ExitStack() as stack:
        recorded = path
        if not path and (viz or view):
            recorded = Path(stack.enter_context(tempfile.TemporaryDirectory()), "match")
        live = LiveOutput(plan.settings.rounds, show_output, in_process, watch, framerate)
        try:
            with guarded_stdout(), live:
                result = play(
                    plan,
                    warn,
                    recorded,
                    in_process=in_process,
                    sandbox=sandbox,
                    watch=live.watchers,
                )
        except KeyboardInterrupt:
            print(f"arena: interrupted; no replay was saved. Seed: {plan.seed}", file=sys.stderr)
            raise typer.Exit(1) from None
        if not path:
            result.replay = None
        if as_json:
            import json

            import msgspec

            print(json.dumps(msgspec.to_builtins(result)))
        else:
            from arena.cli.reports.run import print_result

            hidden_output = [] if show_output else sorted(live.seats_with_output)
            print_result(result, box.game.score_name, hidden_output)
        sys.stdout.flush()  # Show the result before the slow work on the page or GIF.

        report = sys.stderr if as_json else sys.stdout
        if recorded and view:
            from arena.viewer.page import write_page

            page = page_path(path)
            write_page(recorded, page)
            print(f"Page: {printable(str(page))}", file=report)
            open_page(page)
        if recorded and viz:
            from arena.viewer.gif import write_gif
            from arena.viewer.scene_builder import ReplayScenes

            scenes, rate = ReplayScenes(recorded), framerate or _VIZ_FRAMERATE
            with progress_bar(result.rounds) as advance:
                write_gif(scenes, Path(viz), framerate=rate, brief=True, on_round=advance)
            print(f"GIF: {printable(viz)}", file=report)
