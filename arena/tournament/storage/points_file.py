"""Whose work earned which points. A tournament leaves this for `arena gradebook`."""

from pathlib import Path

import msgspec

from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.tournament.records import Origin, Team
from arena.tournament.storage.output_dir import OutputDir

_VERSION = 1
_RUN_AGAIN = "Run the same `arena tournament` command again. It keeps the finished matches."


class TeamPoints(msgspec.Struct, frozen=True):
    team: Team
    origin: Origin
    points: float  # with the contest's weight and the adjustments


class CoursePoints(msgspec.Struct, frozen=True):
    full_marks: float  # the total of a team that meets every grading rule
    contests: dict[str, list[TeamPoints]]
    version: int = _VERSION


class _Version(msgspec.Struct):
    version: int


def write_points(folder: Path, points: CoursePoints) -> None:
    output = OutputDir(folder)
    output.private.mkdir(mode=0o700, exist_ok=True)
    with atomic_write(output.points) as file:
        file.write(msgspec.json.format(msgspec.json.encode(points)))


def read_points(folder: Path) -> CoursePoints:
    output = OutputDir(folder)
    if not output.points.is_file():
        if output.grades.is_file() or output.results.is_file():
            raise InputError(f"does not say yet who earned which points. {_RUN_AGAIN}", folder)
        raise InputError("has no results. Name the --out folder of `arena tournament`.", folder)
    data = output.points.read_bytes()
    try:
        if msgspec.json.decode(data, type=_Version).version > _VERSION:
            raise InputError("is from a newer version of the arena. Update it.", output.points)
        return msgspec.json.decode(data, type=CoursePoints)
    except (msgspec.DecodeError, UnicodeError):
        raise InputError(f"is damaged. {_RUN_AGAIN}", output.points) from None
