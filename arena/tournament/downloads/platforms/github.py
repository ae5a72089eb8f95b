"""GitHub Classroom: `robot-race-submissions/robot-race-alovelace/` is one student's clone."""

import os
import re

from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Student

_TOP = re.compile(r"(?P<assignment>.+-)submissions")


def read(listing: Listing) -> list[Attempt]:
    top = _TOP.fullmatch(listing.name)
    return _clones(listing, top["assignment"]) if top else []


def read_any_folder(listing: Listing) -> list[Attempt]:
    """If the top folder was renamed, the assignment's name is what all clones start with."""
    if inner := listing.only_folder():
        return [] if read(inner) else read(listing)
    shared = os.path.commonprefix([file[0] for file in listing.files if file[1:]])  # noqa: RUF071
    return read(listing) or _clones(listing, shared[: shared.rfind("-") + 1])


def _clones(listing: Listing, assignment: str) -> list[Attempt]:
    attempts: dict[str, Attempt] = {}
    for file in listing.files:
        if file[1:] and file[0].startswith(assignment) and not file[0].startswith("."):
            login = file[0].removeprefix(assignment)
            new = Attempt.by_student(Student(login, login=login, id=login), folder=file[0])
            attempts.setdefault(login, new).add(file, file[1:])
    return list(attempts.values())
