import errno
import hashlib
import io
import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest

from arena.host import uploads
from arena.host.refusals import DiskFullError, RefusedError, TooLargeError, TooOftenError
from tests.host.terms import (
    BROKEN,
    COURSE,
    DEADLINE,
    GAME,
    WORKS,
    moment,
    person,
    started,
    upload,
)


@pytest.fixture
def term():
    with started() as term:
        yield term


def states(term):
    found = term.uploads.of_team(GAME, person(term, "Ada").team_id)
    return [(one.state, one.late) for one in reversed(found)]


def entry(term):
    return term.uploads.entry(GAME, person(term, "Ada").team_id).id


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_the_entry_is_the_last_accepted_upload_received_before_the_deadline(term, order):
    sent = [upload(term, at=DEADLINE + seconds) for seconds in (-5, 29, 30)]
    term.clock.now += 3600
    for number in order:
        term.uploads.store_verdict(sent[number].id, [WORKS, WORKS, BROKEN][number])
    assert states(term) == [("replaced", False), ("accepted", False), ("broken", False)]
    assert entry(term) == sent[1].id
    assert (sent[1].received_at, sent[1].sha256) == (
        DEADLINE + 29,
        hashlib.sha256(b"pass").hexdigest(),
    )


def test_an_upload_counts_by_its_last_byte(term):
    class Slow(io.BytesIO):
        def read(self, _):
            term.clock.now += 20
            return super().read(1)

    term.clock.now = DEADLINE - 10
    assert term.uploads.add(person(term, "Ada"), GAME, "bot.py", Slow(b"abc")).late
    # This one arrived in time, and waited for the disk.
    early = term.uploads.add(person(term, "Ada"), GAME, "bot.py", io.BytesIO(b"a"), DEADLINE)
    assert not early.late


def test_nothing_freezes_at_the_deadline_and_a_later_extension_counts(term):
    sent = [upload(term, at=DEADLINE + seconds, verdict=WORKS) for seconds in (0, 31, 60, 9000)]
    team = sent[0].team_id
    other = upload(term, "Cy", DEADLINE + 60, WORKS)
    before = [("accepted", False), ("replaced", True), ("replaced", True), ("accepted", True)]
    assert (states(term), entry(term)) == (before, sent[0].id)
    assert term.uploads.latest_working(GAME, team).id == sent[3].id
    term.deadlines.extend(GAME, team, "2027-03-28 00:00", "ill")
    assert states(term) == [*[("replaced", False)] * 2, ("accepted", False), ("accepted", True)]
    assert entry(term) == sent[2].id
    assert term.uploads.entry(GAME, other.team_id) is None
    term.deadlines.remove_extension(GAME, team)
    assert states(term) == before


@pytest.mark.parametrize(
    ("local", "utc"),
    [
        ("2027-03-28 23:59", "2027-03-28 21:59Z"),  # 23 hours after the deadline
        ("2027-03-28 02:30", "2027-03-28 01:30Z"),  # the clocks skip it
        ("2027-10-31T02:30", "2027-10-31 01:30Z"),  # the clocks show it twice
    ],
)
def test_deadlines_and_extensions_are_wall_clock_times_across_daylight_saving(local, utc):
    with started(course=COURSE.replace("2027-03-27 23:59", local)) as term:
        assert term.deadlines.of(GAME) == moment(utc)
    with started() as term:
        term.deadlines.extend(GAME, 1, local)
        assert (term.deadlines.of(GAME, 1), term.deadlines.of(GAME, 2)) == (moment(utc), DEADLINE)


def test_an_extension_follows_a_corrected_zone_and_never_shortens_the_time():
    with started() as term:
        term.deadlines.extend(GAME, 1, "2027-04-01 12:00")
        for wrong, words in [("2027-03-01 12:00", "2027-03-27 23:59 CET"), ("soon", "not a date")]:
            with pytest.raises(RefusedError, match=words):
                term.deadlines.extend(GAME, 1, wrong)
    with started(course=COURSE.replace("Europe/Vienna", "utc")) as term:
        assert term.deadlines.extensions(GAME)[0].until == moment("2027-04-01 12:00Z")
    with started(course=COURSE.replace("03-27", "05-01")) as term:
        assert term.deadlines.of(GAME, 1) == moment("2027-05-01 21:59Z")


def test_the_rate_limit_is_per_team_and_holds_for_uploads_at_once(term):
    def send(name):
        try:
            return upload(term, name).id
        except TooOftenError as error:
            return -error.wait_seconds

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(send, ["Ada", "Bo"] * 7)) == [*[-60] * 4, *range(1, 11)]
    assert len(list(term.folder.uploads.iterdir())) == 10
    assert send("Cy") == 11
    term.clock.now += 60
    assert send("Ada") == 12


def test_a_refused_upload_leaves_nothing_behind(term, monkeypatch):
    class NoSpace(io.BytesIO):
        def read(self, _):
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(DiskFullError, match="disk is full"):
        term.uploads.add(person(term, "Ada"), GAME, "bot.py", NoSpace())
    with pytest.raises(TooLargeError, match="larger than 32 MB"):
        upload(term, content=bytes(uploads.UPLOAD_BYTES + 1))
    with pytest.raises(RefusedError, match="Staff have no team"):
        upload(term, "Staff")
    monkeypatch.setattr(uploads, "_RESERVED_BYTES", 2**62)
    with pytest.raises(DiskFullError):
        upload(term)
    assert (states(term), list(term.folder.uploads.iterdir())) == ([], [])


@pytest.mark.parametrize(
    ("sent", "stored"),
    [
        ("../../host.sqlite", "host.sqlite"),
        ("C:\\bots\\a:1\n.py", "a_1_.py"),
        ("..", "upload"),
        ("\u00e4" * 300 + ".zip", "\u00e4" * 58 + ".zip"),
    ],
    ids=range(4),
)
def test_any_file_name_is_stored_in_the_uploads_own_folder(term, sent, stored):
    path = upload(term, file_name=sent).path
    assert (path.name, path.parent.parent, path.read_bytes()) == (
        stored,
        term.folder.uploads,
        b"pass",
    )


def test_a_restart_queues_again_what_had_no_verdict():
    with started() as term:
        upload(term, verdict=WORKS)
        term.uploads.mark_checking(upload(term).id)
        upload(term)
        assert [one.state for one in term.uploads.without_verdict()] == ["checking", "waiting"]
    warnings = []
    with started(
        course=COURSE.replace("robotrace:", "race:\n    game: robotrace"), warn=warnings.append
    ) as term:
        assert term.uploads.without_verdict() == []
    assert "no 'robotrace' now. Its uploads are kept" in warnings[0]
    with started() as term:
        waiting = term.uploads.without_verdict()
        assert [(one.id, one.state) for one in waiting] == [(2, "waiting"), (3, "waiting")]
