"""`Homework 1_alovelace_attempt_2019-01-31-02-51-33_bot.py`, and a receipt that ends in `.txt`."""

import os
import re

from arena.core import limits
from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Student

# The word for "attempt" is in the teacher's language.
_ITEM = re.compile(
    r"(?P<start>.+?_.+?)_(?:attempt|Versuch|intento|tentative|tentativa|tentativo|poging)_"
    r"(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))"
)
_NAME_LINE = re.compile(r"[^:\n]+: *(?P<name>[^\r\n]+?)(?: \((?P<login>[^()\n]+)\))? *\r?$", re.M)


def read(listing: Listing) -> list[Attempt]:
    found = {
        file: match
        for file in listing.files
        if not file[1:] and (match := _ITEM.fullmatch(file[0]))
    }
    # Both the title of the assignment and a login may hold `_`. All files share the title.
    shared = os.path.commonprefix([match["start"] for match in found.values()])  # noqa: RUF071
    title = shared[: shared.rfind("_") + 1]
    receipts = listing.texts({file for file, one in found.items() if not one["file"]}, limits.KB)
    lines = {found[file]["start"]: _NAME_LINE.match(text) for file, text in receipts}
    attempts: dict[tuple[str, str], Attempt] = {}
    for file, match in found.items():
        start, time = match["start"], match["time"]
        line = lines.get(start)
        login = start.removeprefix(title) if title else start.rpartition("_")[2]
        if line and start.endswith(f"_{line['login']}"):
            login = line["login"]
        student = Student(line["name"] if line else login, login=login, id=login)
        attempt = attempts.setdefault((login, time), Attempt.by_student(student, time))
        attempt.add(file, (match["file"],) if match["file"] else ())
    return list(attempts.values())
