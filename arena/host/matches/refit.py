"""Rates the ladder's versions from the stored results, and chooses the next matches.

This runs in a task's process, because it takes seconds in a large course.
"""

import contextlib
import itertools
import secrets
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from arena.core import limits
from arena.host.matches.history import Version, read_only
from arena.host.storage.folder import HostFolder
from arena.tournament.course.spec import Contest
from arena.tournament.pairing.adaptive import Rotation, next_rotations
from arena.tournament.pairing.schedule import Scheduler
from arena.tournament.ratings import rate, rate_roughly
from arena.tournament.records import Entry, MatchRecord, Rating, Team
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.grades import ContestGrader, Verdict
from arena.tournament.storage.results_db import ResultsDb

VersionId = tuple[int | None, str]  # a team and a content

_PLANNED_ROTATIONS = 200
_OLD_VERSIONS = 800  # the time of a fit grows with the cube of this


class Fit(NamedTuple):
    standings: list[Rating]
    ratings: dict[VersionId, Rating]  # also of the versions that no longer play
    rules: dict[VersionId, list[Verdict]]  # of the versions that count for the grade
    matches: int
    rotations: list[Rotation]


def refit(
    folder: HostFolder,
    contest: Contest,
    conditions: Sequence[str],
    playing: list[Version],
    counting: list[Version],
) -> Fit:
    """Both lists include the reference bots."""
    matches = _read(folder, contest.name, conditions)
    named = _under_names(matches, playing)
    standings = rate([one.name for one in playing], named)
    by_name = {one.name: one for one in standings}
    ratings = _with_old_versions(matches, {_label(one): by_name[one.name] for one in playing})

    counted, counted_standings = named, standings
    if counting != playing:
        counted = _under_names(matches, counting)
        counted_standings = rate_roughly([one.name for one in counting], counted)
    entries = [
        Entry(one.name, one.snapshot, None if one.team_id is None else Team(one.name))
        for one in counting
    ]
    grader = ContestGrader(ContestResult(contest, entries, counted, counted_standings, []))

    references = frozenset(one.name for one in playing if one.team_id is None)
    # This seed has nothing to do with that of the course file, or with the graded one.
    seed = secrets.randbelow(limits.SEED)
    scheduler = Scheduler(seed, contest.name, len(contest.maps), references)
    seats = max(2, contest.box.game.seats[0], min(contest.seats, len(playing)))
    rotations = next_rotations({one.name: one.rating for one in standings}, named, seats, scheduler)
    return Fit(
        standings,
        {_team_and_content(label): rating for label, rating in ratings.items() if label[1] != "/"},
        {(v.team_id, v.content): grader.verdicts(v.name) for v in counting if v.team_id},
        len(matches),
        list(itertools.islice(rotations, _PLANNED_ROTATIONS)),
    )


def _label(version: Version) -> str:
    reference = version.name if version.team_id is None else ""
    return _label_of(version.team_id, reference, version.content)


def _label_of(team_id: int | None, reference: str, content: str) -> str:
    """Stands for a version where a name is expected. No name starts with a line break."""
    return f"\n{team_id or ''}/{content}/{reference}"


def _team_and_content(label: str) -> VersionId:
    team_id, content, _ = label.split("/", 2)
    return int(team_id), content


def _read(folder: HostFolder, game: str, conditions: Sequence[str]) -> list[MatchRecord]:
    """Oldest first, with labels as names. Matches under other settings no longer count."""
    labels = defaultdict(list)
    with contextlib.closing(read_only(folder.database)) as database:
        for key, played_under, *seat in database.execute(
            "SELECT key, conditions, team_id, reference, content FROM matches JOIN seats "
            "ON match_id = id WHERE matches.game = ? AND kind = 'ladder' ORDER BY id, seat",
            (game,),
        ):
            if played_under in conditions:
                labels[key].append(_label_of(*seat))
    with contextlib.closing(read_only(folder.ladder_results)) as database:
        stored = ResultsDb(database).matches(game)
    return [
        replace(
            match,
            seats=tuple(
                replace(seat, name=label)
                for seat, label in zip(match.seats, labels[match.key], strict=True)
            ),
        )
        for match in stored
        if match.key in labels
    ]


def _under_names(matches: list[MatchRecord], versions: list[Version]) -> list[MatchRecord]:
    """The matches of these versions. Their rivals that no longer play keep their labels."""
    teams = defaultdict(list)
    for one in sorted(versions, key=lambda one: one.name):
        teams[one.content if one.team_id else _label(one)].append(one)
    changes = {
        _label(one): (one.name, tuple(twin.name for twin in same) if len(same) > 1 else ())
        for same in teams.values()
        for one in same
    }
    named = []
    for match in matches:
        if any(seat.name in changes for seat in match.seats):
            seats = ((seat, *changes.get(seat.name, (seat.name, ()))) for seat in match.seats)
            own = tuple(replace(seat, name=name, identical=same) for seat, name, same in seats)
            named.append(replace(match, seats=own))
    return named


def _with_old_versions(
    matches: list[MatchRecord], playing: Mapping[str, Rating]
) -> dict[str, Rating]:
    """The old versions' ratings are moved to the scale of the standings."""
    newest_first = dict.fromkeys(seat.name for match in reversed(matches) for seat in match.seats)
    old = [label for label in newest_first if label not in playing][:_OLD_VERSIONS]
    known = [label for label in playing if label in newest_first]
    if not old:
        return dict(playing)
    rough = {one.name: one for one in rate_roughly([*known, *old], matches)}
    shift = statistics.fmean([playing[one].rating - rough[one].rating for one in known] or [0])

    def moved(one: Rating) -> Rating:
        rating, low, high = (round(value + shift, 1) for value in (one.rating, one.low, one.high))
        return replace(one, name="", rank=0, rating=rating, low=low, high=high)

    return {label: moved(rough[label]) for label in old} | dict(playing)
