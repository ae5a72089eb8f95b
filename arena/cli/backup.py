"""`arena backup`"""

from pathlib import Path
from typing import Annotated

import typer

from arena.cli.output import command_line, warn
from arena.core import limits
from arena.core.text import counted, printable


def backup(
    out: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that `arena host` got as --out.")
    ],
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The file to write: .tar.gz, .tar or .zip.")
    ],
) -> None:
    """Save a hosted course in one file. The server may keep running."""
    from arena.host.backup import write_backup

    written = write_backup(out, file, warn)
    size = file.stat().st_size / limits.MB
    print(printable(f"Wrote {file} ({size:,.1f} MB), with {counted(written.uploads, 'upload')}."))
    print("It holds everyone's link and source code, so keep it private.")
    print("To restore it, unpack it into an empty folder, and run there:")
    print(
        printable(f"  {command_line('host', written.course_file or 'COURSE.yaml', '--out', '.')}")
    )
