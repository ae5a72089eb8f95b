"""`Lovelace_Ada_alovelace_4711/bot.py`. The members of a team are inside `Team 123/`."""

import re

from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Student

_STUDENT = re.compile(r"(?P<last>[^_]+)_(?P<first>.+)_(?P<login>[^_]+)_(?P<id>[1-9]\d*)")
# Not every word will do: a folder `Exercise 1` holds the whole class.
_TEAM = re.compile(r"(?i)(?:team|[eé]quip[eo])[ _](?P<id>\d+)")
_LATE = re.compile(r"(?i)^(?:late[ _]submission|versp(?:ä|ae|a|_)tete[ _]abgabe)[ _]-[ _](?=.)")


def read(listing: Listing) -> list[Attempt]:
    attempts: dict[str, Attempt] = {}
    for file in listing.files:
        if file[1:] and (student := _student(file[0])):
            attempt = attempts.setdefault(file[0], Attempt.by_student(student, folder=file[0]))
            own = file[1:]
        elif file[2:] and (team := _TEAM.fullmatch(file[0])) and (student := _student(file[1])):
            new = Attempt("", team["id"], is_group=True, folder=file[0])
            attempt = attempts.setdefault(file[0], new)
            attempt.students = tuple(dict.fromkeys((*attempt.students, student)))
            attempt.name = " & ".join(one.name for one in attempt.students)
            own = file[2:]
        else:
            continue
        attempt.is_late |= bool(_LATE.match(own[0]))
        attempt.add(file, (_LATE.sub("", own[0]), *own[1:]))
    for attempt in attempts.values():
        # If two files would get the same name, all stay where they are.
        if len({own for _, own in attempt.files}) < len(attempt.files):
            attempt.files = [(file, file[1:]) for file, _ in attempt.files]
    return list(attempts.values())


def _student(folder: str) -> Student | None:
    if not (match := _STUDENT.fullmatch(folder)):
        return None
    name = f"{match['first']} {match['last']}".replace("_", " ")
    return Student(name, login=match["login"], id=match["id"])
