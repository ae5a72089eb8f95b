"""Says what became of the class's work. The terminal and the private report both show this."""

from collections.abc import Iterator
from typing import NamedTuple

from arena.core.text import counted
from arena.tournament.course.spec import Contest
from arena.tournament.downloads.recognition import PLATFORMS
from arena.tournament.people.roster import described
from arena.tournament.records import Entry, Team


class ClassList(NamedTuple):
    """The entries of one contest, before any match of the league."""

    contest: Contest
    entries: list[Entry]

    @property
    def teams(self) -> list[Entry]:
        teams = [entry for entry in self.entries if not entry.is_reference]
        return sorted(teams, key=lambda entry: (entry.name.casefold(), entry.name))

    @property
    def unclaimed(self) -> list[Entry]:
        names = set(self.contest.attendance.unclaimed)
        return [entry for entry in self.teams if entry.name in names]

    def sources(self) -> Iterator[str]:
        for seen in self.contest.attendance.sources:
            title, count = PLATFORMS[seen.platform].title, counted(seen.hand_ins, "hand-in")
            yield f"{seen.path} is a download from {title}, with {count}."

    def passed_over(self) -> Iterator[str]:
        for entry in self.teams:
            if entry.passed_over:
                plays = f" plays {entry.played}" if entry.played else ""
                yield f"{entry.name}{plays}. Passed over: {'; '.join(entry.passed_over)}"

    def exceptions(self) -> Iterator[str]:
        """Who is not graded in the usual way."""
        attendance = self.contest.attendance
        for name, reason in attendance.excluded.items():
            yield f"{name} is excluded{f': {reason}' if reason else '.'}"
        for name, change in self.contest.adjustments.items():
            how = f"changed by {change.points:+g}" if change.is_added else f"{change.points:g}"
            yield f"The points of {name} are {how}: {change.reason}"
        if attendance.missing:
            yield f"Handed in nothing: {', '.join(map(_with_members, attendance.missing))}"
        for entry in self.unclaimed:
            yield f"{entry.name} belongs to nobody on the roster: {entry.origin.source}"


def _with_members(team: Team) -> str:
    if len(team.members) == 1 and team.name.startswith(team.members[0].name):
        return described(team.members[0])
    return f"{team.name} ({', '.join(one.name or one.email for one in team.members)})"
