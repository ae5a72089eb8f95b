"""Decides which submissions count for each row of an export, and adds up their points."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from arena.tournament.people.matching import find_authors, find_students, team_key
from arena.tournament.people.names import could_be_same
from arena.tournament.people.roster import described
from arena.tournament.people.table import Row
from arena.tournament.records import Student, Team
from arena.tournament.storage.points_file import CoursePoints, TeamPoints


class Credit(NamedTuple):
    """One submission that counts for a student."""

    work: TeamPoints
    by: str  # what showed that it is theirs, such as "id"
    is_author: bool  # otherwise the roster has them in the team


class Totals(NamedTuple):
    credits: dict[Row, list[Credit]]  # at most one from each contest
    undecided: dict[Row, str]  # with the reason
    unmatched: list[str]  # the students and teams that have points, but no row


def find_totals(points: CoursePoints, rows: Sequence[Row]) -> Totals:
    totals = Totals(defaultdict(list), {}, [])
    for contest in points.contests.values():
        _add_contest(totals, contest, rows)
    credited = {one.work for credits in totals.credits.values() for one in credits}
    for name, contest in points.contests.items():
        lost = {work.team for work in contest if work not in credited and work.points}
        for row, own in totals.credits.items():
            teams = {one.work.team for one in own}
            if teams & lost:
                totals.undecided.setdefault(row, f"their submission in {name} was not matched")
    credits = {
        r: totals.credits[r] for r in rows if totals.credits[r] and r not in totals.undecided
    }
    return Totals(credits, totals.undecided, list(dict.fromkeys(totals.unmatched)))


def _add_contest(totals: Totals, contest: list[TeamPoints], rows: Sequence[Row]) -> None:
    authors = find_authors([(work.team.name, work.origin) for work in contest], rows)
    teammates = [[m for m in w.team.members if m not in w.origin.students] for w in contest]
    members = find_students([student for students in teammates for student in students], rows)
    claims = defaultdict[Row, dict[TeamPoints, Credit]](dict)
    doubts: dict[Row, str] = {}
    for work, each, others in zip(contest, authors, teammates, strict=True):
        # Without a student's name from the platform, the roster knows more than a team's name.
        each = each if work.origin.students or not others else []
        results = [*each, *(members[student] for student in others)]
        own = []
        for number, found in enumerate(results):
            for row in found.rows:
                claims[row].setdefault(work, Credit(work, found.by, number < len(each)))
                own.append(row.student.name)
        students = [*(work.origin.students or [None])[: len(each)], *others]
        for student, found in zip(students, results, strict=True):
            # The platform and the roster may describe one person, and one match is enough.
            if found.rows or (student and _is_among(student, own, work.team)):
                continue
            who = described(student) if student else work.team.name
            is_named = not student or student.name == work.team.name
            totals.unmatched.append(who if is_named else f"{who} of {work.team.name}")
            doubts |= dict.fromkeys(
                found.candidates, f"the name alone does not show if this is {who}"
            )
    totals.undecided.update({row: why for row, why in doubts.items() if row not in claims})
    for row, claimed in claims.items():
        credits = [one for one in claimed.values() if one.is_author] or list(claimed.values())
        if len({one.work.points for one in credits}) == 1:
            totals.credits[row].append(credits[0])
        else:
            names = " and ".join(one.work.team.name for one in credits)
            totals.undecided[row] = f"{names} both count for this student, with different points"


def _is_among(student: Student, matched: list[str], team: Team) -> bool:
    """A platform may write a group's name in the place of a student's."""
    is_group = len(team.members) > 1 and team_key(student.name) == team_key(team.name)
    return any(is_group or could_be_same(student.name, name) for name in matched)
