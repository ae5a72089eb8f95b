import csv
from pathlib import Path

import pytest

from arena.host.accounts import SESSION_SECONDS
from arena.host.refusals import RefusedError, WrongJoinCodeError
from tests.host.terms import (
    COURSE,
    ROSTER,
    person,
    started,
)

LINKS = Path("out/private/links.csv")


def rows():
    return {row["name"]: row for row in csv.DictReader(LINKS.read_text("utf-8").splitlines())}


def tokens():
    return {name: row["link"].rpartition("/")[2] for name, row in rows().items()}


def test_only_the_links_file_has_tokens_and_a_later_start_keeps_them():
    with started() as term:
        first = tokens()
        session = term.accounts.log_in(first["Ada"])
        others = [path for path in Path("out").rglob("*") if path.is_file() and path != LINKS]
        stored = b"".join(path.read_bytes() for path in others)
        assert not any(secret.encode() in stored for secret in (session, *first.values()))
    assert (LINKS.stat().st_mode & 0o777, LINKS.parent.stat().st_mode & 0o777) == (0o600, 0o700)
    LINKS.write_text(LINKS.read_text("utf-8").replace(",", ";"), "utf-16")  # by a spreadsheet
    with started(ROSTER + "=1+1,d@x.org,@Dots\n", url="https://example.org/") as term:
        assert first.items() < tokens().items()
        assert rows()["Staff"]["role"] == "staff"
        assert rows()["'=1+1"]["team"] == "'@Dots"
        assert rows()["Ada"] == {
            "name": "Ada",
            "email": "ada@x.org",
            "team": "Ants",
            "role": "student",
            "link": f"https://example.org/login/{first['Ada']}",
        }
        assert term.accounts.with_session(session).name == "Ada"
        term.clock.now += SESSION_SECONDS
        assert term.accounts.with_session(session) is None


def test_a_new_link_ends_the_old_one_and_its_logins():
    with started() as term:
        accounts, old = term.accounts, tokens()
        ada, bo = accounts.log_in(old["Ada"]), accounts.log_in(old["Bo"])
        new = accounts.new_token(person(term, "Ada"))
        assert tokens() == old | {"Ada": new}
        assert (accounts.log_in(old["Ada"]), accounts.with_session(ada)) == (None, None)
        assert (accounts.with_token(new).name, accounts.with_session(bo).name) == ("Ada", "Bo")
        accounts.log_out(bo)
        assert accounts.with_session(bo) is None


def test_a_lost_links_file_gives_a_new_staff_link_and_ends_no_other():
    with started():
        old = tokens()
    LINKS.unlink()
    with started() as term:
        assert term.accounts.with_token(tokens()["Staff"]).is_staff
        assert term.accounts.with_token(old["Staff"]) is None
        assert (tokens()["Ada"], term.accounts.with_token(old["Ada"]).name) == ("", "Ada")


def test_signing_up_needs_the_code_and_never_enters_another_team():
    with started() as term:
        with pytest.raises(WrongJoinCodeError):
            term.accounts.sign_up("123", "Eve")
        for form in [("Eve", "", "ants"), ("Smart",), ("Eve", "ADA@x.org"), (" ",), ("Eve", "e")]:
            with pytest.raises(RefusedError):
                term.accounts.sign_up("0123", *form)
        _, token = term.accounts.sign_up("0123", "Eve", "eve@x.org", "Eels")
        assert tokens()["Eve"] == token
    with started(course=COURSE.replace("join_code: 0123", "")) as term:
        assert term.accounts.with_token(token).team == "Eels"
        with pytest.raises(WrongJoinCodeError):
            term.accounts.sign_up("", "Fay")
