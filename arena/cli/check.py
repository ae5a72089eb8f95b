"""`arena check`"""

import os
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from arena.cli import options
from arena.cli.arguments import game_overrides
from arena.cli.output import warn
from arena.core.errors import InputError

if TYPE_CHECKING:
    from arena.tournament.check.findings import Finding


def check(
    context: typer.Context,
    game: options.Game,
    bot: Annotated[
        str, Argument(metavar="BOT", help="A file, folder or zip, as you will hand it in.")
    ],
    config: Annotated[
        str | None,
        Option(metavar="FILE|NAME", help="The course file, settings in YAML, or a bundled config."),
    ] = None,
    rounds: Annotated[
        str | None, Option(metavar="N", help="Rounds in a match. Default: a short match.")
    ] = None,
    matches: Annotated[
        str | None, Option(metavar="N", help="Play at least this many matches. Default: a few.")
    ] = None,
    map_name: Annotated[
        str | None, Option("--map", metavar="FILE|NAME", help="Play only on this map.")
    ] = None,
    seed: Annotated[str, Option(metavar="N", help="The same seed gives the same matches.")] = "1",
    assignments: options.Assignments = None,
    timeout: options.Timeout = None,
    workers: options.Workers = None,
    strict: Annotated[bool, Option("--strict", help="Fail on warnings, too.")] = False,
    no_sandbox: Annotated[bool, Option("--no-sandbox", help="Do not use the sandbox.")] = False,
    no_replay: Annotated[bool, Option("--no-replay", help="Do not save any replays.")] = False,
    as_json: options.AsJson = False,
    gradescope: Annotated[
        str | None,
        Option(metavar="FILE", help="Write Gradescope's results.json. '-' prints only that."),
    ] = None,
) -> None:
    """Check whether BOT is ready to hand in. The exit status is 1 if it is not."""
    from arena.cli.progress import Meter
    from arena.cli.reports.check import CheckReport, print_json, print_text
    from arena.cli.reports.gradescope import STANDARD_OUTPUT, results_even_on_failure, write_results
    from arena.core import limits
    from arena.core.config import SettingOverride, convert, read_seed
    from arena.core.registry import find_game
    from arena.tournament.check.findings import judge
    from arena.tournament.check.requirements import (
        course_requirements,
        game_requirements,
        is_course,
    )
    from arena.tournament.check.trial_run import TrialRun
    from arena.tournament.execution.pool import open_pool
    from arena.transports.workspace.match_dir import MatchDir
    from arena.transports.workspace.sandbox_probe import why_unavailable

    if as_json and gradescope == STANDARD_OUTPUT:
        raise InputError("--json and '--gradescope -' both print a result. Choose one.")
    with ExitStack() as stack:
        if gradescope is not None:
            stack.enter_context(results_even_on_failure(gradescope))
        if game.startswith("-") or bot.startswith("-") or not bot.strip():
            raise InputError("name the game and the bot first, as in: arena check GAME BOT")
        if context.args and not context.args[0].startswith("-"):
            raise InputError(f"check takes one bot, so '{context.args[0]}' is one too many.")
        config = config and os.path.expanduser(config)  # noqa: PTH111 (pathlib raises on ~nobody)
        if config and is_course(config):
            given = {"--set": assignments, "--map": map_name, "--timeout": timeout}
            flags = [flag for flag, value in given.items() if value is not None]
            for word in [*context.args, *flags]:
                problem = f"{word} cannot be used with a course file, which sets that itself."
                raise InputError(problem)
            requirements = course_requirements(Path(config), game, rounds, warn)
        else:
            overrides = game_overrides(
                context, find_game(game), assignments, rounds=rounds, map=map_name, timeout=timeout
            )
            requirements = game_requirements(game, config, overrides, warn)
        chosen = read_seed(seed)
        fewest = convert(SettingOverride("matches", matches), int | None, 1, limits.MATCHES)

        why_not: str | None = "--no-sandbox was given"
        if not no_sandbox:
            why_not = "the course has none" if requirements.sandbox == "off" else why_unavailable()
        is_interrupted = False
        folder = stack.enter_context(closing(MatchDir())).folder  # removed even after a kill
        trial = TrialRun(
            requirements.contest, None if why_not else requirements.contest.limits, folder
        )
        try:
            with open_pool(folder, workers) as pool, Meter() as meter:
                if not (gradescope and trial.admit_missing(bot)):
                    trial.admit(bot, pool)
                trial.play(pool, chosen, fewest, meter, is_graded=bool(gradescope))
        except KeyboardInterrupt:
            is_interrupted = True
        missing = why_not.rstrip(".") if why_not and requirements.sandbox == "required" else None
        findings = judge(trial, missing)
        saved = {} if no_replay else _save(findings, requirements.contest.box.game.name)

    report = CheckReport(
        trial, bot, chosen, requirements.full_rounds, findings, saved, strict, is_interrupted
    )
    if gradescope:
        write_results(gradescope, report)
    if gradescope != STANDARD_OUTPUT:
        (print_json if as_json else print_text)(report)
    if report.verdict != "pass":
        raise typer.Exit(1)


def _save(findings: list["Finding"], game: str) -> dict[Path, str]:
    from arena.cli.saving import save_replay

    saved = {}
    try:
        for replay in {finding.match.replay for finding in findings if finding.match}:
            saved[replay] = save_replay(replay.read_bytes(), f"{game}-check")
    except OSError as error:  # the report is still printed
        warn(f"the matches cannot be saved in replays/ ({error.strerror}).")
    return saved
