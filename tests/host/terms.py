"""A small hosted course without a server, and a clock that tests set."""

import contextlib
import io
from datetime import datetime
from pathlib import Path

from arena.host.records import Verdict
from arena.host.term import open_term
from arena.tournament.records import Snapshot

GAME = "robotrace"
COURSE = """\
roster: roster.csv
timezone: Europe/Vienna
join_code: 0123
games:
  robotrace:
    deadline: 2027-03-27 23:59
    references: [smart]
"""
ROSTER = "Ada,ada@x.org,Ants\nBo,bo@x.org,Ants\nCy,cy@x.org,Bees\n"
WORKS = Verdict(Snapshot("0" * 32, "bot.py"))
BROKEN = Verdict(None, "it has no bot")


def moment(text):
    return datetime.fromisoformat(text).timestamp()


DEADLINE = moment("2027-03-27 22:59Z")


class SetClock:
    now = DEADLINE - 10_000

    def __call__(self):
        return self.now


@contextlib.contextmanager
def started(roster=ROSTER, course=COURSE, warn=print, url="http://localhost/bots"):
    Path("course.yaml").write_text(course, "utf-8")
    Path("roster.csv").write_text(f"name,email,team\n{roster}", "utf-8")
    with open_term(Path("course.yaml"), Path("out"), warn, SetClock()) as term:
        term.accounts.publish_links(url)
        yield term


def person(term, name):
    return next(one for one in term.people.everyone() if one.name == name)


def upload(term, name="Ada", at=None, verdict=None, file_name="bot.py", content=b"pass"):
    term.clock.now = at or term.clock.now
    added = term.uploads.add(person(term, name), GAME, file_name, io.BytesIO(content))
    if verdict:
        term.uploads.store_verdict(added.id, verdict)
    return added
