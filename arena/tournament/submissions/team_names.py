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
from arena.tournament.records import Submission, Team

_PICK = re.compile(r"(?i)(?<=\.py):(?=[^:]*$)|(?<=\.jar):(?=[^:]*$)")
# Moodle's number differs from one assignment to the next, and a team must keep its name.
_MOODLE = re.compile(r"_\d+_assignsubmission_file_?$")


def split_pick(source: str | Path) -> tuple[Path, str | None]:
    """Splits `bots.py:1` into the file and the choice from its `players`."""
    file, *pick = _PICK.split(str(source))
    return Path(file), pick[0] if pick else None


def reference_names(references: Sequence[str]) -> list[str]:
    return distinct([_name(Path(reference)) for reference in references])


def name_teams(references: Sequence[str], paths: Sequence[Path]) -> list[Submission]:
    """No team gets the name of a reference bot, because grading rules use those names."""
    folders = collections.defaultdict(set)
    for path in paths:
        folders[_name(path)].add(path.absolute().parent)
    # In ada/bot.py and bob/bot.py, the folders are the teams.
    teams = [
        _name(path.absolute().parent if len(folders[_name(path)]) > 1 else path) for path in paths
    ]
    names = distinct([*reference_names(references), *teams])[len(references) :]
    return [Submission(Team(name), path) for name, path in zip(names, paths, strict=True)]


def was_renamed(submission: Submission) -> bool:
    return submission.team.name not in (_name(submission.path), _name(submission.path.parent))


def _name(source: Path) -> str:
    path, pick = split_pick(source.absolute())
    if path.name == MANIFEST:
        path = path.parent
    is_folder = path.is_dir()
    name = _MOODLE.sub("", path.name if is_folder else path.stem) + (f"-{pick}" if pick else "")
    # macOS stores an accent as a separate character.
    return one_line(unicodedata.normalize("NFC", name), limits.NAME_CHARS) or "unnamed"
