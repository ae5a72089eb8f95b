"""A hosted course with everything that is stored about it. Any thread may use it."""

import contextlib
import time
from collections.abc import Iterator
from pathlib import Path

from arena.core.errors import Warn
from arena.host.accounts import Accounts
from arena.host.deadlines import Deadlines
from arena.host.people import People
from arena.host.records import Clock
from arena.host.roster_sync import sync_roster
from arena.host.storage.database import Database
from arena.host.storage.folder import HostFolder
from arena.host.uploads import Uploads
from arena.tournament.course.reader import read_hosted_course
from arena.tournament.course.spec import Course
from arena.tournament.people.roster import Roster, read_roster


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
        self.uploads = Uploads(folder, database, self.deadlines, clock)


@contextlib.contextmanager
def open_term(course_file: Path, out: Path, warn: Warn, clock: Clock = time.time) -> Iterator[Term]:
    """Call `accounts.publish_links` next, as soon as the server's address is known."""
    # Both files are read first, so that a mistake in them changes nothing that is stored.
    course = read_hosted_course(course_file, warn)
    roster = read_roster(course.roster, warn) if course.roster else Roster(())
    folder = HostFolder(out)
    with folder.locked(), contextlib.closing(Database(folder.database)) as database:
        term = Term(course, folder, database, clock)
        sync_roster(roster, database, term.people, warn)
        for upload in term.uploads.without_verdict():
            term.uploads.mark_waiting(upload.id)
        yield term
