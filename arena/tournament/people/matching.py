"""Finds the people of a download among the rows of a sheet. It never chooses between two."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from arena.tournament.people.names import could_be_same, exact_forms, letters, loose_forms
from arena.tournament.people.table import Row
from arena.tournament.records import Origin, Student


class Found(NamedTuple):
    rows: tuple[Row, ...] = ()
    by: str = ""  # "id", "address", "login", "name" or "team"
    candidates: tuple[Row, ...] = ()  # if it could be any of these, or someone else


class _Key(NamedTuple):
    by: str
    values: Callable[[Student], Iterable[str]]
    needs_same_name: bool = False


def _one(value: str) -> list[str]:
    return [value.casefold()] if value else []


_KEYS = (
    # Each platform has its own ids, and Moodle has new ones for each assignment.
    _Key("id", lambda one: _one(one.id.lstrip("0")), needs_same_name=True),
    _Key("address", lambda one: _one(one.email) or _one(one.login if "@" in one.login else "")),
    _Key("login", lambda one: _one(one.login)),
    _Key("name", lambda one: exact_forms(one.name)),
    _Key("name", lambda one: loose_forms(one.name)),
)


def find_students(students: Sequence[Student], rows: Sequence[Row]) -> dict[Student, Found]:
    """`students` must come from one download or one roster, so that their ids are of one kind."""
    found: dict[Student, Found] = {}
    taken: set[Row] = set()
    for key in _KEYS:
        index = defaultdict(list)
        for row in rows:
            for value in key.values(row.student):
                index[value].append(row)
        same_ids = any(one.by == "id" for one in found.values())
        # Where no name can confirm an id, a few equal ids may be chance.
        values = {value for student in students for value in key.values(student)}
        most_fit = 2 * len(values & index.keys()) > len(values)
        claims = defaultdict(list)
        for student in dict.fromkeys(students):
            if student in found:
                continue
            fitting = sorted({row for value in key.values(student) for row in index[value]})
            if key.needs_same_name:
                fitting = [row for row in fitting if _confirms(student, row.student, most_fit)]
            elif key.by == "name":
                fitting = [row for row in fitting if not _differ(student, row.student, same_ids)]
            if len(fitting) == 1:
                claims[fitting[0]].append(student)
            elif fitting and key.by == "name":
                found[student] = Found(candidates=tuple(fitting))
        for row, claimants in claims.items():
            # Two people with one name are told apart only by more than the name.
            is_unclear = key.by == "name" and (len(claimants) > 1 or row in taken)
            for student in claimants:
                found[student] = Found(candidates=(row,)) if is_unclear else Found((row,), key.by)
            taken.add(row)
    return {student: found.get(student, Found()) for student in students}


def find_authors(work: Sequence[tuple[str, Origin]], rows: Sequence[Row]) -> list[list[Found]]:
    """For each submission of a contest, with its team's name: the result for each of its people.

    A submission that names no student of the sheet may have the name of one of its teams.
    """
    people = [origin.students or (_named(name, origin),) for name, origin in work]
    found = find_students([student for students in people for student in students], rows)
    teams = defaultdict(list)
    for row in rows:
        if row.team:
            teams[team_key(row.team)].append(row)
    results = []
    for (name, origin), students in zip(work, people, strict=True):
        each = [found[student] for student in students]
        names = [name, students[0].name] if len(students) == 1 else [name]
        members = next((teams[key] for key in map(team_key, names) if key in teams), None)
        if members and not any(one.rows or one.candidates for one in each):
            each = [Found(tuple(members), "team")]
        elif origin.is_group and not origin.students:
            each = [Found(tuple(members), "team") if members else Found()]
        results.append(each)
    return results


def team_key(name: str) -> str:
    """`Team 3`, `team_3` and `3` are one team."""
    key = letters(name)
    number = key.removeprefix("team")
    return number if number.isdigit() else key or name


def _named(name: str, origin: Origin) -> Student:
    """A file's name may be a student's name, address, login or id."""
    if name.isdigit():
        return Student("", login=name, id=name)
    return Student(name, login=name, id="" if origin.is_group else origin.id)


def _confirms(first: Student, second: Student, without_names: bool) -> bool:
    names = [one.name for one in (first, second) if one.name not in ("", one.id)]
    return could_be_same(*names) if len(names) == 2 else without_names


def _differ(first: Student, second: Student, same_ids: bool) -> bool:
    """Whether two people with the same name are known to be different."""
    pairs = [(first.email, second.email), *([(first.id, second.id)] if same_ids else [])]
    return any(one and other and one.casefold() != other.casefold() for one, other in pairs)
