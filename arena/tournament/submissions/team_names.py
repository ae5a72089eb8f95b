"""Names each team after its submission. The name that a bot gives itself is not used."""

import collections
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from arena.core import limits
from arena.core.bots.manifest import MANIFEST
from arena.core.results import distinct
from arena.core.text import one_line

_PICK = re.compile(r"(?i)(?<=\.py):(?=[^:]*$)|(?<=\.jar):(?=[^:]*$)")
# Moodle's number differs from one assignment to the next, and a team must keep its name.
_MOODLE = re.compile(r"_\d+_assignsubmission_file_?$")


def split_pick(source: str | Path) -> tuple[Path, str | None]:
    """Splits `bots.py:1` into the file and the choice from its `players`."""
    file, *pick = _PICK.split(str(source))
    return Path(file), pick[0] if pick else None


def reference_names(references: Sequence[str]) -> list[str]:
    return distinct([_name(Path(reference)) for reference in references])


def entry_names(references: Sequence[str], submissions: Sequence[Path]) -> list[str]:
    """References come first and keep their names, since grading rules use them."""
    folders = collections.defaultdict(set)
    for path in submissions:
        folders[_name(path)].add(path.absolute().parent)
    # In ada/bot.py and bob/bot.py, the folders are the teams.
    teams = [
        _name(path.absolute().parent if len(folders[_name(path)]) > 1 else path)
        for path in submissions
    ]
    return distinct([*reference_names(references), *teams])


def _name(source: Path) -> str:
    path, pick = split_pick(source.absolute())
    if path.name == MANIFEST:
        path = path.parent
    is_folder = path.is_dir()
    name = _MOODLE.sub("", path.name if is_folder else path.stem) + (f"-{pick}" if pick else "")
    # macOS stores an accent as a separate character.
    return one_line(unicodedata.normalize("NFC", name), limits.NAME_CHARS) or "unnamed"
