"""`arena compare`"""

from contextlib import ExitStack, closing
from typing import Annotated

import typer
from typer import Argument, Option

from arena.cli import options
from arena.cli.arguments import game_overrides
from arena.cli.output import guarded_stdout, warn
from arena.core.errors import InputError


def compare(
    context: typer.Context,
    game: options.Game,
    new: Annotated[str, Argument(metavar="NEW", help="A bot, as `arena run` takes it.")],
    old: Annotated[str, Argument(metavar="OLD", help="The bot to measure it against.")],
    matches: Annotated[int, Option(metavar="N", help="Stop after this many matches.")] = 1000,
    margin: Annotated[
        float, Option(metavar="POINTS", help="A win rate this close to 50% counts as even.")
    ] = 10,
    rounds: options.Rounds = None,
    map_name: options.Map = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="The same seed gives the same matches.")
    ] = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
    timeout: options.Timeout = None,
    workers: options.Workers = None,
    no_replay: Annotated[bool, Option("--no-replay", help="Do not save any replays.")] = False,
    in_process: Annotated[
        bool,
        Option("--in-process", help="Faster for Python bots. Use it only for bots you trust."),
    ] = False,
    sandboxed: Annotated[
        bool, Option("--sandbox", help="Build and run the bots in the sandbox. Only on Linux.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Play NEW against OLD until it is clear which bot is better."""
    from arena.cli.reports.compare import print_json, print_text, progress
    from arena.cli.saving import save_replay
    from arena.core import limits
    from arena.core.config import SettingOverride, convert, read_seed
    from arena.core.match import draw_seed
    from arena.core.registry import find_game
    from arena.tournament.compare.comparison import NAMES, Comparison, seeds_and_seats
    from arena.tournament.course.spec import read_map
    from arena.tournament.execution.jobs import make_job
    from arena.tournament.execution.pool import open_pool
    from arena.tournament.submissions.snapshots import snapshot_bot
    from arena.transports.sandbox.limits import SandboxLimits
    from arena.transports.workspace.match_dir import MatchDir
    from arena.transports.workspace.sandbox_probe import require_sandbox

    if any(word.startswith("-") for word in (game, new, old)):
        raise InputError("name the game and both bots first, as in: arena compare GAME NEW OLD")
    if context.args and not context.args[0].startswith("-"):
        raise InputError(f"compare takes two bots, so '{context.args[0]}' is one too many.")
    box = find_game(game)
    overrides = game_overrides(
        context, box, assignments, rounds=rounds, map=map_name, timeout=timeout
    )
    settings = box.settings(config, overrides)
    _, map_text = read_map(settings.map, box, settings, len(NAMES), warn)
    seed = draw_seed() if seed is None else read_seed(seed)
    most = convert(SettingOverride("matches", matches), int, 1, limits.MATCHES)
    if not 0 <= margin < 50:
        raise InputError(f"--margin cannot be {margin:g}: it should be from 0 to below 50.")
    if sandboxed:
        require_sandbox(in_process)
    sandbox = SandboxLimits() if sandboxed else None

    comparison = Comparison(margin / 100)
    is_interrupted = False
    with ExitStack() as stack:
        stack.enter_context(guarded_stdout())
        folder = stack.enter_context(closing(MatchDir())).folder  # removed even after a kill
        new_bot, old_bot = (
            snapshot_bot(source, box, folder, sandbox, settings.start_timeout)
            for source in (new, old)
        )
        jobs = (
            make_job(
                box.game.name,
                settings,
                map_text,
                *one,
                keep="replay",
                sandbox=sandbox,
                in_process=in_process,
            )
            for one in seeds_and_seats(seed, new_bot, old_bot, most)
        )
        pool = stack.enter_context(open_pool(folder, workers))
        try:
            comparison.play(pool, jobs, stack.enter_context(progress(comparison)))
        except KeyboardInterrupt:
            is_interrupted = True
            warn("interrupted. The report shows the matches that were finished.")

    replays: list[str | None] = [None] * len(comparison.losses_to_watch)
    try:
        if not no_replay:
            for number, loss in enumerate(comparison.losses_to_watch):
                replays[number] = save_replay(loss.replay, f"{box.game.name}-loss")
    except OSError as error:  # the report is still printed
        warn(f"the losses cannot be saved in replays/ ({error.strerror}).")
    if as_json:
        print_json(comparison, box.game.name, seed, replays)
    else:
        print_text(comparison, (new, old), seed, replays)
    if is_interrupted:
        raise typer.Exit(1)
