"""`arena run`"""

import sys
from typing import Annotated

import typer
from typer import Argument, Option

from arena.cli.arguments import flag_choices
from arena.core.errors import InputError
from arena.core.text import printable


def run(
    context: typer.Context,
    game: Annotated[str, Argument(metavar="GAME", help="`arena games` lists them.")],
    bots: Annotated[
        list[str] | None,
        Option(
            metavar="BOT...",
            help="Python files (FILE.py:N picks one of its players), executables, folders with a "
            "bot.yaml, or bundled names. Default: the bundled bots.",
        ),
    ] = None,
    rounds: Annotated[str | None, Option(metavar="N", help="Length of the match.")] = None,
    map_name: Annotated[
        str | None, Option("--map", metavar="FILE|NAME", help="A map file, or a bundled map.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The same seed, the same match.")] = None,
    config: Annotated[
        str | None, Option(metavar="FILE|NAME", help="Settings in YAML, or a bundled config.")
    ] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="One setting; repeatable.")
    ] = None,
    timeout: Annotated[str | None, Option(metavar="SECONDS", help="Time for one answer.")] = None,
    replay: Annotated[
        str | None, Option(metavar="FILE", help="Where to save the replay. Default: in replays/.")
    ] = None,
    no_replay: Annotated[bool, Option("--no-replay", help="Save no replay.")] = False,
    show_output: Annotated[
        bool, Option("--show-output", help="Show what bots print, and their faults, live.")
    ] = False,
    in_process: Annotated[
        bool,
        Option(
            "--in-process",
            help="Run Python bots in this process, for debuggers and speed. "
            "A hung bot cannot be stopped.",
        ),
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print the result as one JSON object.")] = False,
) -> None:
    """Play one match. `arena games GAME` lists its settings, maps, bots and further flags."""
    import msgspec

    from arena.api.match import plan_match, play
    from arena.cli.live import Live
    from arena.core.config import option_choices, set_choices
    from arena.core.recorder import replay_path
    from arena.core.registry import find_game

    if game.startswith("-"):
        raise InputError(f"name the game before {game}, as in: arena run GAME {game}")
    box = find_game(game)
    path = replay_path(box.game.name, replay, no_replay)
    options = [flag for parameter in context.command.params for flag in parameter.opts]
    choices = [
        *set_choices(assignments),
        *flag_choices(context.args, box, options),
        *option_choices(rounds=rounds, map=map_name, timeout=timeout),
    ]
    plan = plan_match(box, bots or [], config, choices, seed, _note)
    if in_process:
        _note("with --in-process the arena cannot stop a hung bot; Ctrl-C does.")
    try:
        with Live(plan.settings.rounds, show_output, in_process) as live:
            result = play(plan, _note, path, in_process=in_process, watch=live.watchers)
    except KeyboardInterrupt:
        print(f"arena: interrupted; no replay was saved. Seed: {plan.seed}", file=sys.stderr)
        raise typer.Exit(1) from None
    if as_json:
        import json

        print(json.dumps(msgspec.to_builtins(result)))
    else:
        from arena.cli.report import print_result

        print_result(result, box.game.score_name, [] if show_output else sorted(live.printers))


def _note(text: str) -> None:
    print(f"note: {printable(text)}", file=sys.stderr)
