"""Names each team after its submission. The name that a bot gives itself is not used."""

import collections
import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path

from arena.core import limits
from arena.core.bots.manifest import MANIFEST
from arena.core.results import distinct
from arena.core.text import one_line
from arena.tournament.records import Submission, Team
from arena.unpacking.file_names import is_packed, without_packing

_PICK = re.compile(r"(?i)(?<=\.py):(?=[^:]*$)|(?<=\.jar):(?=[^:]*$)")
# Moodle's number differs from one assignment to the next, and a team must keep its name.
_MOODLE = re.compile(r"_\d+_assignsubmission_file_?$")


def split_pick(source: str | Path) -> tuple[Path, str | None]:
    """Splits `bots.py:1` into the file and the choice from its `players`."""
    file, *pick = _PICK.split(str(source))
    return Path(file), pick[0] if pick else None


def reference_names(references: Sequence[str]) -> list[str]:
    return distinct([_stem_name(Path(reference)) for reference in references])


def name_teams(references: Sequence[str], paths: Sequence[Path]) -> list[Submission]:
    """No team gets the name of a reference bot, because grading rules use those names."""
    names = _distinct_names(references, paths, name_of)
    return [Submission(Team(name), path) for name, path in zip(names, paths, strict=True)]


def first_release_names(references: Sequence[str], paths: Sequence[Path]) -> list[str]:
    """The names under which result folders without `teams.json` have stored their matches."""
    return _distinct_names(references, paths, _stem_name)


def name_of(source: Path) -> str:
    """The name of a file or folder, without the ending of a program, an archive or a notebook."""
    if is_packed(source.name) and not source.is_dir():
        return _tidy(without_packing(source.name))
    return _stem_name(source)


def _distinct_names(
    references: Sequence[str], paths: Sequence[Path], name: Callable[[Path], str]
) -> list[str]:
    folders = collections.defaultdict(set)
    for path in paths:
        folders[name(path)].add(path.absolute().parent)
    # In ada/bot.py and bob/bot.py, the folders are the teams.
    teams = [
        name(path.absolute().parent if len(folders[name(path)]) > 1 else path) for path in paths
    ]
    return distinct([*reference_names(references), *teams])[len(references) :]


def _stem_name(source: Path) -> str:
    path, pick = split_pick(source.absolute())
    if path.name == MANIFEST:
        path = path.parent
    name = _MOODLE.sub("", path.name if path.is_dir() else path.stem)
    return _tidy(f"{name}-{pick}" if pick else name)


def _tidy(name: str) -> str:
    # macOS stores an accent as a separate character.
    return one_line(unicodedata.normalize("NFC", name), limits.NAME_CHARS) or "unnamed"
