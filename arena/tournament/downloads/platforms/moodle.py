"""`Ada Lovelace_4711_assignsubmission_file/bot.py`, or without folders `…_file_bot.py`."""

import re

from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Student

# Only the default group, which holds the students without a group, has no number.
_ITEM = re.compile(
    r"(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission_(?P<plugin>[a-z]+)(?:_(?P<file>.*))?"
)


def read(listing: Listing) -> list[Attempt]:
    attempts: dict[str, Attempt] = {}
    for file in listing.files:
        if not (match := _ITEM.fullmatch(file[0])):
            continue
        name, number = match["name"], match["id"]
        # The names of a student and of a group look alike. Only a roster tells them apart.
        new = Attempt.by_student(Student(name, id=number)) if number else Attempt(name, "")
        attempt = attempts.setdefault(number or name, new)
        attempt.is_group = not number
        if match["plugin"] != "file":
            attempt.add(file, ())
            continue
        attempt.add(file, (match["file"], *file[1:]) if match["file"] else file[1:])
        attempt.folder = file[0].removesuffix(f"_{match['file']}") if match["file"] else file[0]
    return list(attempts.values())
