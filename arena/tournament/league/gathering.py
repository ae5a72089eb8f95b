"""Finds a course's teams: reads the sources, applies the roster and `teams:`, and names them."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from arena.core.config import normalised_key
from arena.core.errors import InputError, Warn, did_you_mean
from arena.tournament.course.spec import Contest, Course, TeamChoice
from arena.tournament.downloads.hand_in import HandIn
from arena.tournament.downloads.sources import SourceReader
from arena.tournament.people.roster import Joined, Roster, join, read_roster
from arena.tournament.records import Attendance, Origin, Submission, Team
from arena.tournament.storage.aliases import with_aliases
from arena.tournament.storage.name_register import EMAIL, FILE, ROSTER_TEAM, Claim, NameRegister
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb
from arena.tournament.submissions.team_names import first_release_names, reference_names


def gather_teams(
    course: Course, output: OutputDir, db: ResultsDb, scratch: Path, warn: Warn
) -> Course:
    """The same course, with each contest's submissions. Some of their files are in `scratch`."""
    register = NameRegister(output.private / "teams.json")
    roster = read_roster(course.roster, warn) if course.roster else None
    contests = [
        _Gathering(contest, register, roster, warn).gather(db, scratch / str(number))
        for number, contest in enumerate(course.contests)
    ]
    register.save()
    course = dataclasses.replace(course, contests=_with_equal_teams(contests))
    return with_aliases(course, output) if course.has_aliases else course


def _with_equal_teams(contests: list[Contest]) -> list[Contest]:
    """Two downloads may say different things about one person, who must still be one team."""
    teams: dict[str, Team] = {}
    for one in (one for contest in contests for one in contest.submissions):
        if not teams.setdefault(one.team.name, one.team).members:
            teams[one.team.name] = one.team
    return [
        contest.with_submissions(
            [replace(one, team=teams[one.team.name]) for one in contest.submissions]
        )
        for contest in contests
    ]


class _Gathering:
    def __init__(
        self, contest: Contest, register: NameRegister, roster: Roster | None, warn: Warn
    ) -> None:
        self._contest = contest
        self._register = register
        self._roster = roster
        self._warn = warn
        self._references = set(reference_names(contest.references))
        self._attendance = Attendance()
        # Submissions that come without a source already have their teams, as on a course server.
        self._given = {} if contest.sources else {one.path: one for one in contest.submissions}

    def gather(self, db: ResultsDb, scratch: Path) -> Contest:
        hand_ins = [HandIn(one.team.name, one.path, one.origin) for one in self._given.values()]
        hand_ins = hand_ins or self._read(db, scratch)
        # `teams:` uses the names that the class has without it.
        everyone, _ = self._named(hand_ins)
        choices = self._choices(hand_ins, everyone.submissions)
        excluded = {number for number, choice in choices.items() if choice.is_excluded}
        self._attendance.excluded = {
            everyone.submissions[number].team.name: choices[number].reason
            for number in sorted(excluded)
        }
        kept = [number for number in range(len(hand_ins)) if number not in excluded]
        joined, claims = self._named([hand_ins[number] for number in kept])
        taken = self._references | {one.team.name for one in joined.submissions}
        unclaimed = set(joined.unclaimed)
        submissions, adjustments = [], {}
        for number, one, claim in zip(kept, joined.submissions, claims, strict=True):
            choice, name = choices.get(number), one.team.name
            if choice and choice.name and choice.name != name:
                name = self._rename(choice, claim, taken)
            elif name != claim.wanted:
                self._note(f"{one.origin.source} plays as {name}, since its name is taken.")
            if choice and choice.adjustment:
                adjustments[name] = choice.adjustment
            if one in unclaimed:
                self._attendance.unclaimed.append(name)
            team, bot = replace(one.team, name=name), choice.bot if choice else ""
            submissions.append(replace(one, team=team, bot=bot))
        for note in joined.notes:
            self._note(note)
        self._attendance.missing = everyone.missing
        return dataclasses.replace(
            self._contest,
            submissions=submissions,
            adjustments=adjustments,
            attendance=self._attendance,
        )

    def _note(self, text: str) -> None:
        self._attendance.notes.append(text)
        self._warn(f"{self._contest.name}: {text}")

    def _read(self, db: ResultsDb, scratch: Path) -> list[HandIn]:
        """A folder from before the arena could read downloads keeps its teams and matches."""
        contest, register = self._contest, self._register
        played = set(register.read_as_folder.get(contest.name, ()))
        if register.is_new:
            played = db.names(contest.name) - self._references
        paths = [path for source in contest.sources for path in source] if played else []
        names = first_release_names(contest.references, paths)
        old = [HandIn(n, path, Origin(str(path))) for n, path in zip(names, paths, strict=True)]
        has_played = not played.isdisjoint(names)
        notes: list[str] = []
        reader = SourceReader(contest.platform, scratch, notes.append)
        if has_played and not register.is_new:
            return self._as_before(old)
        try:
            hand_ins = reader.read(contest.sources)
        except InputError:
            if not has_played:
                raise
            return self._as_before(old)
        if has_played:
            if sorted(one.path for one in hand_ins) != sorted(paths):
                return self._as_before(old)
            old_names = {one.path: one.name for one in old}
            for one in hand_ins:
                register.give(old_names[one.path], Claim(one.name, self._ids(one)))
        for note in notes:
            self._note(note)
        self._attendance.sources = reader.seen
        return hand_ins

    def _as_before(self, hand_ins: list[HandIn]) -> list[HandIn]:
        self._register.read_as_folder.setdefault(self._contest.name, [h.name for h in hand_ins])
        self._note(
            "an earlier arena made these results, and took each file or folder for one team. "
            "They keep those teams, which may be wrong. To read the submissions anew, "
            "choose another --out."
        )
        return hand_ins

    def _named(self, hand_ins: Sequence[HandIn]) -> tuple[Joined, list[Claim]]:
        given = [
            self._given.get(one.path)
            or Submission(
                Team(one.name, one.origin.students), one.path, one.origin, problem=one.problem
            )
            for one in hand_ins
        ]
        missing = self._contest.attendance.missing
        joined = join(self._roster, given) if self._roster else Joined(given, missing, [], [])
        unclaimed = set(joined.unclaimed)
        claims = []
        for hand_in, one in zip(hand_ins, joined.submissions, strict=True):
            ids, members = self._ids(hand_in), one.team.members
            if len(members) == 1 and members[0].email:
                ids[EMAIL] = members[0].email.casefold()
            elif len(members) > 1 and one.team.members != hand_in.origin.students:
                ids[ROSTER_TEAM] = one.team.name
            claims.append(Claim(hand_in.name if one in unclaimed else one.team.name, ids))
        order = sorted(range(len(claims)), key=lambda n: joined.submissions[n] in unclaimed)
        found = self._register.names_for([claims[n] for n in order], self._references)
        names = dict(zip(order, found, strict=True))
        named = {
            number: replace(one, team=replace(one.team, name=names[number]))
            for number, one in enumerate(joined.submissions)
        }
        return joined._replace(
            submissions=list(named.values()),
            unclaimed=[named[n] for n, one in enumerate(joined.submissions) if one in unclaimed],
        ), claims

    def _ids(self, hand_in: HandIn) -> dict[str, str]:
        origin = hand_in.origin
        if self._given:
            return {ROSTER_TEAM: hand_in.name}
        if not origin.id:
            return {FILE: Path(origin.source).name}
        kind = f"{origin.platform} group" if origin.is_group else origin.platform
        # These two number their students or teams anew for each assignment.
        if kind in ("moodle", "ilias group"):
            kind += f" in {self._contest.name}"
        return {kind: origin.id}

    def _choices(
        self, hand_ins: Sequence[HandIn], submissions: Sequence[Submission]
    ) -> dict[int, TeamChoice]:
        """By the number of the hand-in. A team's name counts before an id or a member's name."""
        names = [one.team.name for one in submissions]
        by_word = defaultdict(set)
        for number, (hand_in, one) in enumerate(zip(hand_ins, submissions, strict=True)):
            people = [word for m in one.team.members for word in (m.name, m.email, m.login)]
            for word in (one.team.name, *hand_in.words, *people):
                by_word[normalised_key(word)].add(number)
        choices: dict[int, TeamChoice] = {}
        for choice in self._contest.choices:
            word = choice.team
            found = {names.index(word)} if word in names else by_word[normalised_key(word)]
            if not found:
                hint = did_you_mean(word, names) or " Give its name, its id or its file's name."
                raise choice.error(f"no team of {self._contest.name} is called '{word}'.{hint}")
            if len(found) > 1:
                which = " or ".join(names[number] for number in sorted(found))
                raise choice.error(f"'{word}' could be {which}. Write one of these names.")
            if (first := choices.setdefault(found.copy().pop(), choice)) is not choice:
                raise choice.error(f"line {first.line} is about the same team. Keep one.")
        return choices

    def _rename(self, choice: TeamChoice, claim: Claim, taken: set[str]) -> str:
        if choice.name in taken or self._register.belongs_to_another(choice.name, claim):
            raise choice.error(f"another team or bot has the name '{choice.name}', or has had it.")
        taken.add(choice.name)
        self._register.give(choice.name, claim._replace(wanted=choice.name))
        return choice.name
