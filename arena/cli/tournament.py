"""`arena tournament`"""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from arena.cli import options
from arena.cli.arguments import game_overrides
from arena.cli.output import guarded_stdout, warn
from arena.core.errors import InputError
from arena.core.text import printable

_RESUME = "Finished matches are saved, and the same command resumes."
_GAME_OPTIONS = (
    *("bots", "matches", "seats", "rounds", "map_name", "seed", "config", "assignments"),
    "timeout",
)


def tournament(
    context: typer.Context,
    what: Annotated[
        str, Argument(metavar="COURSE.yaml|GAME", help="A course file, or the name of one game.")
    ],
    out: Annotated[
        str, Option(metavar="DIR", help="The folder for all results. An earlier run in it resumes.")
    ],
    bots: Annotated[
        list[str] | None,
        Option(
            metavar="BOT...",
            help="Files, folders, zip archives or bundled names. Default: the bundled bots.",
        ),
    ] = None,
    matches: Annotated[
        str | None, Option(metavar="N", help="Total matches, rounded up to a fair schedule.")
    ] = None,
    seats: Annotated[str | None, Option(metavar="N", help="Bots in one match. Default: 2.")] = None,
    rounds: options.Rounds = None,
    map_name: options.Map = None,
    seed: Annotated[
        str | None,
        Option(
            metavar="N|secret",
            help="The same seed gives the same matches. `secret` draws one and keeps it in --out. "
            "Default: 1.",
        ),
    ] = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
    timeout: options.Timeout = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    sandbox: Annotated[
        bool | None,
        Option(
            "--sandbox/--no-sandbox",
            help="Require the sandbox, or do not use it. Default: as the course file says, or "
            "wherever it works.",
            show_default=False,
        ),
    ] = None,
    in_process: Annotated[
        bool,
        Option(
            "--in-process",
            help="Run Python bots that you trust inside the workers, for speed. "
            "A hung bot cannot be stopped.",
        ),
    ] = False,
    check_only: Annotated[
        bool,
        Option(
            "--check-only",
            help="Only try the submissions, and list who handed in what and which bot would play. "
            "The grades and the website stay as they are.",
        ),
    ] = False,
    as_json: Annotated[
        bool, Option("--json", help="Print the standings as one JSON object.")
    ] = False,
) -> None:
    """Play a tournament, and write a website and the grades."""
    import dataclasses

    from arena.cli.progress import Meter
    from arena.cli.reports.tournament import (
        print_class_lists,
        print_class_lists_json,
        print_json,
        print_standings,
    )
    from arena.core.registry import find_game
    from arena.tournament.course.reader import read_course
    from arena.tournament.course.spec import quick_course

    if what.startswith("-"):
        raise InputError(f"name the course file or the game before {what}.")
    if not out.strip():
        raise InputError("--out needs the name of a folder.")
    if is_course := _is_course_file(what):
        _refuse_game_options(context)
        course = read_course(Path(what).expanduser(), warn)
    else:
        overrides = game_overrides(
            context, find_game(what), assignments, rounds=rounds, map=map_name, timeout=timeout
        )
        course = quick_course(
            what,
            bots or [],
            warn,
            config=config,
            overrides=overrides,
            matches=matches,
            seats=seats,
            seed=seed,
        )
    if sandbox is False and course.sandbox == "required":
        raise InputError("this requires the sandbox. To turn it off, write `sandbox: off`.", what)
    if sandbox is not None:
        course = dataclasses.replace(course, sandbox="required" if sandbox else "off")

    folder = Path(out).expanduser()
    try:
        from arena.tournament.league.run_course import check_course, run_course

        if check_only:
            with guarded_stdout():
                class_lists = check_course(
                    course,
                    folder,
                    warn,
                    workers=workers,
                    cluster_address=scheduler,
                    in_process=in_process,
                )
            (print_class_lists_json if as_json else print_class_lists)(class_lists)
            return
        with guarded_stdout(), Meter() as meter:
            review = run_course(
                course,
                folder,
                warn,
                meter,
                workers=workers,
                cluster_address=scheduler,
                in_process=in_process,
            )
    except (KeyboardInterrupt, OSError) as error:
        cause = "interrupted." if isinstance(error, KeyboardInterrupt) else printable(str(error))
        print(f"arena: {cause}\n{_RESUME}", file=sys.stderr)
        raise typer.Exit(1) from None
    if as_json:
        print_json(review, is_course, meter.fresh)
    else:
        print_standings(review, folder, meter.fresh)


def _is_course_file(word: str) -> bool:
    from arena.core.registry import game_names

    path = Path(word)
    return word.lower() not in game_names() and bool(path.suffix or path.parts[1:] or path.exists())


def _refuse_game_options(context: typer.Context) -> None:
    for parameter in context.command.params:
        if parameter.name in _GAME_OPTIONS and context.params[parameter.name]:
            problem = f"{parameter.opts[0]} works only with `arena tournament GAME`."
            raise InputError(f"{problem} For a course, write it into the course file.")
    if context.args:
        raise InputError(f"'{context.args[0]}' was not expected after a course file.")
