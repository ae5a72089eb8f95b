"""A hosted course with everything that is stored about it. Any thread may use it."""

import contextlib
import time
from collections.abc import Iterator
from pathlib import Path

from arena.core.errors import InputError, Warn
from arena.host.accounts import Accounts
from arena.host.aliases import assign_aliases
from arena.host.deadlines import Deadlines
from arena.host.people import People
from arena.host.records import Clock
from arena.host.roster_sync import sync_roster
from arena.host.storage.course_copy import keep_course_copy
from arena.host.storage.database import Database
from arena.host.storage.folder import HostFolder
from arena.host.uploads import Uploads
from arena.tournament.course.reader import read_hosted_course
from arena.tournament.course.spec import Course
from arena.tournament.people.roster import Roster, read_roster
from arena.tournament.submissions.team_names import reference_names


class Term:
    def __init__(
        self, course: Course, folder: HostFolder, database: Database, clock: Clock
    ) -> None:
        self.course = course
        self.folder = folder
        self.database = database
        self.clock = clock
        self.contests = {contest.name: contest for contest in course.contests}
        self.people = People(database)
        self.accounts = Accounts(course, folder, database, self.people, clock)
        self.deadlines = Deadlines(course, database)
        self.uploads = Uploads(self.contests, folder, database, self.deadlines, clock)


@contextlib.contextmanager
def open_term(course_file: Path, out: Path, warn: Warn, clock: Clock = time.time) -> Iterator[Term]:
    """Call `accounts.publish_links` next, as soon as the server's address is known."""
    # Both files are read first, so that a mistake in them changes nothing that is stored.
    course = read_hosted_course(course_file, warn)
    roster = read_roster(course.roster, warn) if course.roster else Roster(())
    _check_team_names(course, roster)
    folder = HostFolder(out)
    with folder.locked(), contextlib.closing(Database(folder.database)) as database:
        term = Term(course, folder, database, clock)
        sync_roster(roster, database, term.people, warn)
        assign_aliases(course, folder, database)
        for upload in term.uploads.without_verdict():
            term.uploads.mark_waiting(upload.id)
        if term.accounts.end_lost_staff_link():
            warn(f"{folder.links} had no link for Staff. The old link ends, and it gets a new one.")
        for (game,) in database.read("SELECT DISTINCT game FROM uploads"):
            if game not in term.contests:
                problem = f"the course file has no '{game}' now. Its uploads are kept"
                warn(f"{problem}, and count again when the game has that name again.")
        keep_course_copy(course_file, course, folder, warn)
        yield term


def _check_team_names(course: Course, roster: Roster) -> None:
    """A scrimmage, the ladder and a grading rule all know a bot by its name."""
    for contest in course.contests:
        names = reference_names(contest.references)
        for team in (team for team in roster.teams if team.name in names):
            problem = f"the team '{team.name}' has the name of a reference bot of {contest.name}."
            raise InputError(f"{problem} Rename the team.", course.roster)
