"""Logins, forms, headers, errors and limits, on a real server."""

import contextlib
import dataclasses
import errno
import hashlib
import http.client
import json
import re
import sqlite3
from urllib.parse import urljoin, urlsplit

import pytest
from starlette.datastructures import State
from starlette.exceptions import HTTPException

from arena.host.uploads import RATES, UPLOAD_BYTES
from arena.host.web import body_limit, uploading
from arena.host.web.rate_limit import RateLimit
from tests.host.server import hosted
from tests.host.web.course import UPLOADS, write_course
from tests.support import eventually

PAGE = {"Accept": "text/html"}
FORM_START = b'--b\r\nContent-Disposition: form-data; name="file"; filename="bot.py"\r\n\r\n'


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with hosted(write_course(folder), folder / "out") as running:
        yield running


def logged_in(host, who):
    browser = host.client()
    assert browser.post("/login", data={"token": host.token(who)}).status_code == 303
    return browser


@contextlib.contextmanager
def unfinished(host, who, length, start=b"", path=UPLOADS):
    """A request whose body never ends. Without a length, it is sent in chunks."""
    with contextlib.closing(
        http.client.HTTPConnection(urlsplit(host.url).netloc, timeout=20)
    ) as one:
        one.putrequest("POST", path)
        if who:
            one.putheader("Authorization", f"Bearer {host.token(who)}")
        one.putheader("Content-Type", "multipart/form-data; boundary=b")
        one.putheader(*(("Content-Length", length) if length else ("Transfer-Encoding", "chunked")))
        one.endheaders(start if length else b"%x\r\n%b\r\n" % (len(start), start))
        yield one


def refusal(connection):
    answer = connection.getresponse()
    return answer.status, json.load(answer)["detail"]


def stored(host):
    return set(host.term.folder.uploads.iterdir())


def test_rule_10_a_link_that_a_mail_scanner_fetches_logs_nobody_in_or_out(host):
    scanner, bee = host.client(), logged_in(host, "Bees")
    for client in (scanner, bee):
        for answer in (client.get(host.link("Ants")), client.head(host.link("Ants"))):
            assert answer.status_code == 200
            assert "set-cookie" not in answer.headers
        assert client.get("/logout").status_code == 405
    assert scanner.get("/api/me").status_code == 401
    assert bee.get("/api/me").json() == {"name": "Student Bees", "team": "Bees", "role": "student"}


def test_rule_10_the_login_works_under_a_path_that_the_server_does_not_know(host):
    browser, token = host.client(), host.token("Ants")
    action = re.search(r'<form[^>]*action="([^"]*)"', browser.get(host.link("Ants")).text)[1]
    posted_to = urljoin(f"https://example.org/bots101/login/{token}", action)
    assert posted_to == "https://example.org/bots101/login"
    answer = browser.post("/login", data={"token": token})
    assert urljoin(posted_to, answer.headers["location"]) == "https://example.org/bots101/"
    cookie = answer.headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie
    assert "Path" not in cookie and "Secure" not in cookie and token not in cookie
    assert browser.get("/api/me/").status_code == 404  # not an absolute redirect


def test_the_public_url_gives_the_cookies_path_and_an_allowed_origin(host, monkeypatch):
    site = dataclasses.replace(host.site, public_url="https://example.org/bots101")
    monkeypatch.setattr(host.server.app, "state", State({"site": site}))
    answer = host.client().post(host.link("Ants"), headers={"Origin": "https://example.org"})
    assert answer.headers["location"] == "../"
    assert {"Path=/bots101", "Secure"} <= set(answer.headers["set-cookie"].split("; "))


def test_the_cookie_is_secure_if_a_proxy_says_that_it_uses_https(host):
    answer = host.client().post(host.link("Ants"), headers={"X-Forwarded-Proto": "https"})
    assert "Secure" in answer.headers["set-cookie"]


def test_logging_out_and_a_new_link_end_a_session(host):
    leaving, staying = logged_in(host, "Eels"), logged_in(host, "Eels")
    copy = {"Cookie": "; ".join(map("=".join, leaving.cookies.items()))}
    assert host.client().get("/api/me", headers=copy).status_code == 200
    leaving.post("/logout")
    assert not leaving.cookies
    assert leaving.get("/api/me", headers=copy).status_code == 401
    assert staying.get("/api/me").status_code == 200

    old_link, script = host.link("Eels"), host.client("Eels")
    host.term.accounts.new_token(host.term.people.team_named("Eels").members[0])
    answers = [staying.get("/api/me"), script.get("/api/me"), script.get(old_link)]
    assert [one.status_code for one in [*answers, script.post(old_link)]] == [401] * 4


@pytest.mark.parametrize(
    ("headers", "is_refused"),
    [
        ({"Sec-Fetch-Site": "cross-site"}, True),
        ({"Sec-Fetch-Site": "same-site"}, True),
        ({"Origin": "https://other.example"}, True),
        ({"Origin": "http://127.0.0.1:1"}, True),
        ({"Origin": "null"}, True),
        ({"Origin": "http://["}, True),
        ({"Referer": "https://other.example/page"}, True),
        ({"Origin": "https://course.example", "Sec-Fetch-Site": "same-origin"}, False),
        ({"Origin": "http://course.example:8080", "Host": "course.example"}, False),
        ({"Origin": "http://course.example", "X-Forwarded-Host": "course.example"}, False),
    ],
)
def test_rule_10_forms_are_safe_from_other_sites(host, headers, is_refused):
    browser = logged_in(host, "Ants")
    headers = headers | {"Cookie": "; ".join(map("=".join, browser.cookies.items()))}
    answers = [
        browser.post(UPLOADS, headers=headers),
        browser.post(host.link("Bees"), headers=headers),
        browser.post("/logout", headers=headers),
    ]
    assert [one.status_code for one in answers] == ([403] * 3 if is_refused else [422, 303, 303])


def test_rule_10_names_and_files_stay_text(host):
    name = "<script>alert(1)</script>"
    joined = host.client().post("/api/join", json={"code": "open-sesame", "name": name})
    page = host.client().get(joined.json()["link"]).text
    assert "&lt;script&gt;alert" in page and name not in page

    client, content = host.client(name), name.encode()
    upload = client.post(UPLOADS, files={"file": ("../é.html", content, "text/html")}).json()
    assert upload["sha256"] == hashlib.sha256(content).hexdigest()
    file = client.get(f"/api/uploads/{upload['id']}/file")
    assert file.content == content
    assert file.headers["content-type"] == "application/octet-stream"
    assert file.headers["content-disposition"] == "attachment; filename*=UTF-8''%C3%A9.html"


def test_rule_9_a_body_is_capped_while_it_streams_in(host, monkeypatch):
    before = stored(host)
    with unfinished(host, "Ants", 2 * UPLOAD_BYTES) as announced:
        assert refusal(announced) == (413, "This is too large. The server takes at most 32 MB.")
    with unfinished(host, None, body_limit.FORM_BYTES + 1, path="/login") as form:
        assert refusal(form)[0] == 413
    monkeypatch.setattr(uploading, "UPLOAD_BYTES", 1000)
    with unfinished(host, "Ants", None, FORM_START + bytes(100_000)) as chunked:
        assert refusal(chunked)[0] == 413
    assert stored(host) == before


def test_a_body_without_a_login_is_not_waited_for(host):
    with unfinished(host, None, 1000) as connection:
        assert refusal(connection)[0] == 401


def test_slow_and_abandoned_uploads_leave_nothing_behind(host, monkeypatch):
    before = stored(host)
    with contextlib.ExitStack() as stack:
        for _ in range(uploading.UPLOADS_AT_ONCE):
            stack.enter_context(unfinished(host, "Ants", 1000, FORM_START))
        eventually(lambda: host.site.uploading.total() == uploading.UPLOADS_AT_ONCE)
        assert host.client("Ants").post(UPLOADS, files={"file": b"x"}).status_code == 429
    eventually(lambda: host.site.uploading.total() == 0)
    monkeypatch.setattr(body_limit, "PAUSE_SECONDS", 0.05)
    with unfinished(host, "Ants", 1000, FORM_START) as slow:
        assert refusal(slow)[0] == 408
    assert stored(host) == before


@pytest.mark.parametrize(
    ("body", "status"),
    [(b"nonsense", 400), (FORM_START + b"cut off", 422), (FORM_START + b"a\r\n" + FORM_START, 400)],
)
def test_a_damaged_form_is_not_stored(host, body, status):
    before, headers = stored(host), {"Content-Type": "multipart/form-data; boundary=b"}
    assert host.client("Ants").post(UPLOADS, content=body, headers=headers).status_code == status
    assert stored(host) == before


def test_rule_9_limits_are_by_account_and_not_by_address(host, monkeypatch):
    crab, dove = host.client("Crabs"), host.client("Doves")
    answers = [crab.post(UPLOADS, files={"file": b"x"}) for _ in range(RATES[0][0] + 1)]
    assert [one.status_code for one in answers] == [201] * RATES[0][0] + [429]
    assert 0 < int(answers[-1].headers["retry-after"]) <= 60
    assert dove.post(UPLOADS, files={"file": b"x"}).status_code == 201

    monkeypatch.setattr(host.site.limits, "requests", RateLimit("Too many.", 2, 0.001))
    answers = [client.get("/api/me") for client in (crab, crab, crab, dove)]
    assert [one.status_code for one in answers] == [200, 200, 429, 200]


def test_a_rate_limit_allows_more_after_the_time_that_it_names():
    now = [0.0]
    limit = RateLimit("Too many.", 2, 1 / 10, lambda: now[0])
    limit.count("ada")
    limit.count("ada")
    with pytest.raises(HTTPException, match="Try again in 10 seconds") as refused:
        limit.count("ada")
    now[0] += int(refused.value.headers["Retry-After"])
    limit.count("ada")
    with pytest.raises(HTTPException):
        limit.count("ada")


def test_wrong_join_codes_are_limited_and_right_ones_do_not_count(host, monkeypatch):
    monkeypatch.setattr(host.site.limits, "sign_up_tries", RateLimit("Too many.", 2, 0.001))
    client, codes = host.client(), ["open-sesame"] * 3 + ["a", "b", "c", "open-sesame"]
    answers = [
        client.post("/api/join", json={"code": code, "name": f"Guest {number}"})
        for number, code in enumerate(codes)
    ]
    assert [one.status_code for one in answers] == [201, 201, 201, 403, 403, 429, 429]


def test_every_error_is_a_sentence_and_has_the_safety_headers(host):
    client = host.client("Ants")
    for answer, status, words in [
        (client.get("/api/nothing"), 404, "nothing here"),
        (client.get(f"/api/uploads/{'9' * 30}"), 404, "nothing here"),
        (client.delete("/api/me"), 405, "kind of request"),
        (client.post("/api/games/chess/uploads"), 404, "It has: robotrace."),
        (client.post(UPLOADS, files={"bot": b"x"}), 422, "field 'file'"),
        (client.post("/api/join", content="{"), 422, "Send a JSON object"),
        (client.post("/api/join", json={"code": "x"}), 422, "a value for 'name'"),
        (client.post("/api/join", json={"code": 1, "name": "x"}), 422, "value of 'code'"),
        (host.client("staff").post(UPLOADS), 400, "Staff have no team"),
        (host.client().get("/api/me"), 401, "personal link"),
    ]:
        assert (answer.status_code, list(answer.json())) == (status, ["detail"])
        assert words in answer.json()["detail"]
        assert answer.headers["content-security-policy"].startswith("default-src 'none'")
        assert answer.headers["referrer-policy"] == "strict-origin"
    page = client.get("/nothing", headers=PAGE)
    assert (page.status_code, page.headers["content-type"]) == (404, "text/html; charset=utf-8")


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OSError(errno.ENOSPC, "secret"), 507, "disk is full"),
        (sqlite3.OperationalError("secret"), 503, "Try again"),
        (KeyError("secret"), 500, "not your fault"),
    ],
)
def test_a_failure_gives_plain_words_and_logs_no_token(
    host, monkeypatch, caplog, error, status, words
):
    def fail(_):
        raise error

    monkeypatch.setattr(host.term.accounts, "log_in", fail)
    answer = host.client().post(host.link("Doves"))
    assert answer.status_code == status
    assert words in answer.json()["detail"] and "secret" not in answer.text
    assert "content-security-policy" in answer.headers
    assert caplog.text and host.token("Doves") not in caplog.text
