"""`arena gradebook`"""

import contextlib
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from arena.cli.output import warn
from arena.core.errors import InputError


def gradebook(
    folder: Annotated[
        str, Argument(metavar="DIR", help="The --out folder of a finished tournament.")
    ],
    export: Annotated[
        str, Argument(metavar="EXPORT", help="The gradebook that you exported, as CSV or XLSX.")
    ],
    out: Annotated[str, Option(metavar="FILE", help="Where to save the filled copy.")],
    column: Annotated[
        str | None,
        Option(metavar="NAME", help="The column to fill. Default: the only column for grades."),
    ] = None,
    scale: Annotated[
        bool,
        Option("--scale", help="Scale the points, so that full marks are the column's maximum."),
    ] = False,
    feedback: Annotated[
        str | None,
        Option(metavar="FILE.zip", help="Also save the feedback, as the platform takes it back."),
    ] = None,
    as_json: Annotated[
        bool, Option("--json", help="Print the grades and who has none as one JSON object.")
    ] = False,
) -> None:
    """Fill a learning platform's gradebook with each student's points."""
    from arena.cli.reports.gradebook import print_json, print_summary
    from arena.core.files.atomic_write import atomic_write
    from arena.tournament.gradebook.feedback_archive import feedback_archive
    from arena.tournament.gradebook.filling import fill_gradebook
    from arena.tournament.people.table import read_table
    from arena.tournament.storage.output_dir import OutputDir
    from arena.tournament.storage.points_file import read_points

    results = OutputDir(Path(folder).expanduser())
    points, table = read_points(results.path), read_table(Path(export).expanduser())
    filled = Path(out).expanduser()
    archive = None if feedback is None else Path(feedback).expanduser()
    for path in filter(None, (filled, archive)):
        _check_target(path, table.path)
        if path.resolve() == results.grades.resolve() or any(
            path.resolve().is_relative_to(own.resolve()) for own in (results.site, results.points)
        ):
            raise InputError("belongs to the tournament's results. Choose another place.", path)
    if (filled.suffix.lower() in (".xlsx", ".xlsm")) == bool(table.sheet.separator):
        ending = ".csv" if table.sheet.separator else ".xlsx"
        raise InputError(
            f"the copy has the export's format, so end its name with {ending}.", filled
        )
    if archive and (archive.suffix.lower() != ".zip" or archive.resolve() == filled.resolve()):
        raise InputError("--feedback needs a name of its own that ends with .zip.", archive)

    book = fill_gradebook(points, table, column, scale=scale)
    files = {filled: book.content}
    if archive:
        files[archive] = feedback_archive(book, results.feedback, warn)
    with contextlib.ExitStack() as stack:
        for path, content in files.items():
            stack.enter_context(atomic_write(path)).write(content)
    if as_json:
        print_json(book)
    else:
        print_summary(book, filled, archive)


def _check_target(path: Path, export: Path) -> None:
    if path.is_dir():
        raise InputError("is a folder. Name a file.", path)
    if not path.parent.is_dir():
        raise InputError("there is no such folder.", path.parent)
    if path.exists() and path.samefile(export):
        raise InputError("is the export itself, which is never changed. Choose a new name.", path)
