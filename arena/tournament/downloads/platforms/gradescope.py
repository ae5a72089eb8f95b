"""`submission_123456/bot.py`. The file `submission_metadata.yml` says whose each folder is."""

import re

import msgspec
import yaml

from arena.core import limits
from arena.core.errors import InputError
from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Student

METADATA = "submission_metadata.yml"

_FOLDER = re.compile(r"submission_\d{5,}")
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_REMEDY = "Export the submissions again."


class _Submitter(msgspec.Struct, rename=lambda field: f":{field}"):
    name: str = ""
    email: str = ""
    sid: str = ""


class _Submission(msgspec.Struct, rename=lambda field: f":{field}"):
    submitters: list[_Submitter]
    created_at: str = ""


def read(listing: Listing) -> list[Attempt]:
    if METADATA not in listing.items:
        if len(listing.items) > 1 and all(map(_FOLDER.fullmatch, listing.items)):
            problem = f"this is from Gradescope, but {METADATA} with the names is missing."
            raise InputError(f"{problem} {_REMEDY}", listing.path)
        return []
    attempts = {folder: _attempt(folder, one) for folder, one in _metadata(listing).items()}
    for file in listing.files:
        if file[1:] and file[0] in attempts:
            attempts[file[0]].add(file, file[1:])
        elif file[1:] and _FOLDER.fullmatch(file[0]):
            problem = f"this does not say who handed in {file[0]}."
            raise InputError(f"{problem} {_REMEDY}", listing.path / METADATA)
    return list(attempts.values())


def _metadata(listing: Listing) -> dict[str, _Submission]:
    text = "".join(text for _, text in listing.texts({(METADATA,)}, limits.SUBMISSION_BYTES))
    try:
        return msgspec.convert(yaml.load(text, _Loader), dict[str, _Submission])
    except (yaml.YAMLError, msgspec.ValidationError):
        problem = "this is damaged, so the arena cannot tell who handed in what."
        raise InputError(f"{problem} {_REMEDY}", listing.path / METADATA) from None


def _attempt(folder: str, submission: _Submission) -> Attempt:
    """The folder's number changes with every upload, so the students' own ids are used."""
    students = tuple(Student(one.name, one.email, id=one.sid) for one in submission.submitters)
    return Attempt(
        " & ".join(one.name for one in students),
        "+".join(sorted(one.id or one.email for one in students)) or folder,
        students,
        is_group=len(students) > 1,
        time=submission.created_at,
        folder=folder,
        items={folder},
    )
