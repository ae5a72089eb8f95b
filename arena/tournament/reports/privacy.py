"""Decides what the public site may say about a team: no id, no address, and maybe no name."""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from arena.core.results import distinct
from arena.tournament.pairing.schedule import LEAGUE
from arena.tournament.records import Entry, MatchRecord
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.storage.aliases import aliases_for
from arena.tournament.storage.output_dir import OutputDir

# These are private even if no download or roster has told us about them.
_PRIVATE_PATTERNS = (
    r"[\w.%+-]+@[^\W\d][\w-]*(?:\.[\w-]+)*",  # an address, also without its ending
    r"(?<=_)\d+_\d{4,}(?=_)",  # Canvas
    r"(?<=_)\d+(?=_assignsubmission_)",  # Moodle
    r"(?<=_)[^\W_]+(?=_attempt_\d{4}-)",  # Blackboard
    r"\b\d+-\d+(?= - )",  # Brightspace
    r"(?<=submission_)\d{4,}",  # Gradescope
)
_WHEN = re.compile(r"at start-up|in round \d+ of its trial match")
_EMPTY_BRACKETS = re.compile(r"\(\W*\)|\[\W*\]|<\W*>")


class Privacy:
    """`names` maps the name of each entry to its public name, which is the same in all contests."""

    def __init__(self, results: Sequence[ContestResult], output: OutputDir) -> None:
        entries = defaultdict(list)
        for entry in (entry for result in results for entry in result.entries):
            entries[entry.name].append(entry)
        self._private = {name: _pattern(_private_values(own)) for name, own in entries.items()}
        wanted = {name: _public_name(own) for name, own in entries.items()}
        wanted |= aliases_for((name for name, public in wanted.items() if not public), output)
        # Unchanged names come first, so that they never get a number.
        order = sorted(wanted, key=lambda name: (wanted[name] != name, name))
        self.names = dict(zip(order, distinct([wanted[name] for name in order]), strict=True))

    def is_private(self, text: str, match: MatchRecord) -> bool:
        """Whether the text has an address, or an id of someone in this match."""
        return any(self._private[seat.name].search(text) for seat in match.seats)

    def public(self, result: ContestResult) -> ContestResult:
        """The result under the public names. No order in it follows from the real names."""
        names = self.names
        entries = [
            replace(entry, name=names[entry.name], problem=self._reason(entry))
            for entry in result.entries
        ]
        matches = [self._match(match) for match in result.matches]
        ratings = [replace(rating, name=names[rating.name]) for rating in result.ratings]
        if any(names[entry.name] != entry.name for entry in result.entries):
            entries.sort(key=lambda entry: entry.name)
            stages = list(dict.fromkeys([LEAGUE, *(match.stage for match in matches)]))
            matches.sort(key=lambda match: (stages.index(match.stage), *_order(match)))
            by_name = sorted(ratings, key=lambda rating: (rating.rank, rating.name))
            ratings = [
                replace(rating, close_to_next=in_its_place.close_to_next)
                for rating, in_its_place in zip(by_name, ratings, strict=True)
            ]
        final = [
            replace(one, names=tuple(names[name] for name in one.names), winner=names[one.winner])
            for one in result.final
        ]
        return dataclasses.replace(
            result, entries=entries, matches=matches, ratings=ratings, final=final
        )

    def _match(self, match: MatchRecord) -> MatchRecord:
        names = self.names
        seats = (
            replace(one, name=names[one.name], identical=tuple(names[n] for n in one.identical))
            for one in match.seats
        )
        return replace(match, seats=tuple(seats))

    def _reason(self, entry: Entry) -> str:
        if not entry.problem or not (entry.team and entry.team.alias):
            return self._private[entry.name].sub("...", entry.problem)
        # A reason quotes files and the bot's own words, where a name can have any spelling.
        when = _WHEN.match(entry.problem)
        return (f"It failed {when[0]}. " if when else "") + "The team's feedback says why."


def _order(match: MatchRecord) -> tuple[list[str], int, list[str]]:
    names = [seat.name for seat in match.seats]
    return sorted(names), match.seed, names


def _public_name(entries: Sequence[Entry]) -> str:
    """`entries` have the same name. The result is empty if no part of that may be shown."""
    name = entries[0].name
    teams = [entry.team for entry in entries if entry.team]
    if not teams:
        return name
    if alias := next((team.alias for team in teams if team.alias), ""):
        return alias
    # A platform may know a group only as `Team 12`, or a student only by a login.
    values = _private_values(entries) - {one.origin.id for one in entries if one.origin.is_group}
    private = _pattern(value for value in values if value != name or name.isdigit())
    if not private.search(name):
        return name
    rest = _EMPTY_BRACKETS.sub("", private.sub("", name))
    if rest := re.sub(r"([ _-])[ _-]+", r"\1", rest).strip(" _-,."):
        return rest
    members = teams[0].members
    return members[0].name if len(members) == 1 and not private.search(members[0].name) else ""


def _private_values(entries: Sequence[Entry]) -> set[str]:
    values = set()
    for entry in entries:
        values.add(entry.origin.id)
        for student in (*entry.origin.students, *(entry.team.members if entry.team else ())):
            values |= {student.id, student.email, student.login}
    return values - {""}


def _pattern(values: Iterable[str]) -> re.Pattern[str]:
    """A number counts also next to letters, as in `bot4711`. Other values count as whole words."""
    known = [
        rf"(?<!\d){value}(?!\d)" if value.isdigit() else rf"(?<![^\W_]){re.escape(value)}(?![^\W_])"
        for value in sorted(values, key=len, reverse=True)
    ]
    return re.compile("|".join([*_PRIVATE_PATTERNS, *known]), re.IGNORECASE)
