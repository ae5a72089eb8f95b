"""`39786-640693 - Ada Lovelace - Oct 10, 2025 1022 AM/bot.py`, or without folders `… - bot.py`."""

import contextlib
import re
from datetime import datetime

from arena.core.errors import InputError
from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Student

_ITEM = re.compile(
    r"(?P<folder>(?P<id>\d+)-\d+ - (?P<name>.+?) ?- (?P<time>(?:(?! - ).)*\d{4}.*?))"
    r"(?: - (?P<file>.+))?"
)
_TIME = re.compile(r"(?P<date>.+?) (?P<hour>\d\d?)[:_]?(?P<minute>\d\d) ?(?P<half>[AP]M)?", re.I)
_DATE_FORMATS = ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%Y-%m-%d")


def read(listing: Listing) -> list[Attempt]:
    attempts: dict[str, Attempt] = {}
    for file in listing.files:
        if (match := _ITEM.fullmatch(file[0])) and (file[1:] or match["file"]):
            student, folder = Student(match["name"], id=match["id"]), match["folder"]
            if folder not in attempts:
                attempts[folder] = Attempt.by_student(student, _sortable(match["time"]), folder)
            attempts[folder].add(file, file[1:] or (match["file"],))
    first: dict[str, Attempt] = {}
    for attempt in attempts.values():
        other = first.setdefault(attempt.id, attempt)
        if other is not attempt and not (attempt.time and other.time):
            problem = f"the arena cannot tell if '{attempt.folder}' or '{other.folder}' is later."
            raise InputError(f"{problem} Delete the earlier one.", listing.path)
    return list(attempts.values())


def _sortable(time: str) -> str:
    """Empty if the date is written in an unknown way."""
    if match := _TIME.fullmatch(" ".join(re.sub(r"[,.]", "", time).split())):
        hour, half = int(match["hour"]), (match["half"] or "").upper()
        if half:
            hour = hour % 12 + 12 * (half == "PM")
        for form in _DATE_FORMATS:
            with contextlib.suppress(ValueError):
                date = datetime.strptime(match["date"], form)
                return f"{date:%Y-%m-%d} {hour:02}:{match['minute']}"
    return ""
