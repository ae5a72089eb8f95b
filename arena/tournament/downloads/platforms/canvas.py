"""`lovelaceada_LATE_1234_567890_bot-1.py`: the name, the user's id, the file's id and its name."""

import re
from collections import Counter

from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Student
from arena.unpacking.file_names import is_packed

_ITEM = re.compile(
    r"(?P<name>[\w-]*?)(?P<late>[_-](?:LATE|late))?_(?P<id>[1-9]\d*)_"
    r"(?:[1-9]\d{2,}_(?P<file>.+)|(?:text|link)\.html)"
)
# Canvas numbers a file if the student has uploaded one of that name before.
_REPEATED = re.compile(r"-\d{1,2}(?=(?:\.\w+)*$)")
_BOT_SUFFIXES = (".py", ".jar", ".yaml", ".yml")


def read(listing: Listing) -> list[Attempt]:
    attempts: dict[str, Attempt] = {}
    for file in listing.files:
        if not file[1:] and (match := _ITEM.fullmatch(file[0])):
            student = Student(match["name"], id=match["id"])
            attempt = attempts.setdefault(student.id, Attempt.by_student(student))
            attempt.is_late |= bool(match["late"])
            attempt.add(file, (match["file"],) if match["file"] else ())
    for attempt in attempts.values():
        _remove_numbers(attempt)
    return list(attempts.values())


def _remove_numbers(attempt: Attempt) -> None:
    files, attempt.files = attempt.files, []
    counts = Counter(_REPEATED.sub("", name) for _, (name,) in files)
    for file, (name,) in files:
        plain = _REPEATED.sub("", name)
        if counts[plain] > 1:
            plain = name
        attempt.add(file, (plain,))
        # The student may have numbered a data file, such as `level-2.txt`. So it gets both names.
        if plain != name and not (name.endswith(_BOT_SUFFIXES) or is_packed(name)):
            attempt.add(file, (name,))
