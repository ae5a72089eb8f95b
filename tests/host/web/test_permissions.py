"""Walks every route in every role, on a course that has been played and graded."""

import contextlib
import gzip
import types
from typing import NamedTuple

import pytest
from fastapi.routing import iter_route_contexts

from arena.host.web.permissions import PUBLIC_PROJECTOR
from arena.tournament.storage.output_dir import OutputDir
from tests.host.server import hosted
from tests.host.web.course import BOT, GAME, write_course
from tests.support import eventually


class Statuses(NamedTuple):
    nobody: int
    own_team: int  # the team that the upload in the address belongs to
    other_team: int
    staff: int


OPEN = Statuses(200, 200, 200, 200)
CLASS = Statuses(401, 200, 200, 200)
TEAM = Statuses(401, 200, 404, 200)
STAFF = Statuses(401, 404, 404, 200)

# A POST is sent without a body, so 422 or 400 shows that the sender was let in.
ROUTES = {
    "GET /healthz": OPEN,
    "GET /api/openapi.json": OPEN,
    "GET /login/{token}": OPEN,
    "POST /login/{token}": Statuses(303, 303, 303, 303),
    "POST /login": Statuses(422, 422, 422, 422),
    "POST /logout": Statuses(303, 303, 303, 303),
    "POST /api/join": Statuses(422, 422, 422, 422),
    "GET /api/me": CLASS,
    "POST /api/games/{game}/uploads": Statuses(401, 422, 422, 400),
    "GET /api/uploads/{upload_id}": TEAM,
    "GET /api/uploads/{upload_id}/file": TEAM,
    "GET /api/games/{game}/standings": CLASS,
    "GET /api/games/{game}/matches": CLASS,
    "GET /api/matches/{key}/replay": CLASS,
    "POST /api/games/{game}/scrimmages": Statuses(401, 422, 422, 422),
    "GET /api/grading": STAFF,
    "GET /api/grades.csv": STAFF,
    "GET /static/{name}": OPEN,
    "GET /join": OPEN,
    "POST /join": Statuses(422, 422, 422, 422),
    "GET /": Statuses(401, 303, 303, 303),
    "GET /games/{game}": CLASS._replace(staff=303),
    "POST /games/{game}/uploads": Statuses(401, 422, 422, 400),
    "POST /games/{game}/scrimmages": Statuses(401, 400, 400, 400),
    "GET /games/{game}/ladder": CLASS,
    "GET /games/{game}/matches": CLASS,
    "GET /games/{game}/settings": CLASS,
    "GET /games/{game}/maps/{number}": CLASS,
    "GET /uploads/{upload_id}": TEAM,
    "GET /viewer": CLASS,
    "GET /matches/{key}.js": CLASS,
    "GET /projector": CLASS,
    "GET /projector/viewer": CLASS,
    "GET /projector/matches/{key}.js": CLASS,
    "GET /staff": STAFF,
    "POST /staff/projector": STAFF._replace(staff=422),
    "GET /staff/people": STAFF,
    "GET /staff/links.csv": STAFF,
    "GET /staff/people/{person_id}": STAFF,
    "POST /staff/people/{person_id}": STAFF._replace(staff=303),
    "GET /staff/extensions": STAFF,
    "POST /staff/extensions": STAFF._replace(staff=422),
    "POST /staff/extensions/remove": STAFF._replace(staff=422),
    "GET /staff/grading": STAFF,
    "GET /staff/grading/report": STAFF,
    "POST /staff/gradebook": STAFF._replace(staff=400),
    # These two come last, because there are no grades while a grading runs.
    "POST /staff/grading": STAFF._replace(staff=303),
    "POST /api/grading": STAFF._replace(staff=202),
}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with hosted(write_course(folder, "aliases: true\n"), folder / "out") as host:
        uploads = [
            host.upload(team, GAME, BOT.replace("MESSAGE", f"log of {team}"))
            for team in ("Ants", "Bees")
        ]
        assert [one["state"] for one in uploads] == ["accepted"] * 2
        eventually(lambda: host.site.matches.rated_matches(GAME), 60)
        staff = host.client("staff")
        assert staff.get("/api/grades.csv").status_code == 404
        staff.post("/api/grading")
        eventually(lambda: staff.get("/api/grading").json()["state"] == "done", 90)
        ants, bees = map(host.term.people.team_named, ("Ants", "Bees"))
        places = {
            "game": GAME,
            "name": "host.css",
            "number": 1,
            "upload_id": uploads[0]["id"],
            "key": host.site.matches.page(GAME).matches[-1].key,
            "token": host.token("Eels"),
            "person_id": host.term.people.team_named("Doves").members[0].id,
        }
        yield types.SimpleNamespace(host=host, places=places, ants=ants, bees=bees)


def text_of(answer):
    content = answer.content
    with contextlib.suppress(gzip.BadGzipFile):
        content = gzip.decompress(content)
    return f"{answer.headers.raw} {content.decode(errors='replace')}"


def test_rule_8_the_walk_knows_every_route(course):
    routes = {
        f"{method} {route.path}"
        for route in iter_route_contexts(course.host.server.app.routes)
        for method in (route.methods or {"MOUNT"}) - {"HEAD"}
    }
    assert routes == set(ROUTES)


@pytest.mark.parametrize("route", ROUTES)
def test_rule_8_every_route_in_every_role(course, route):
    host, (method, path) = course.host, route.format_map(course.places).split()
    roles = (None, "Ants", "Bees", "staff")
    answers = [host.client(who).request(method, path) for who in roles]
    assert Statuses(*(one.status_code for one in answers)) == ROUTES[route]

    as_bees = host.client("staff").request(method, path, params={"as": course.bees.id})
    if method == "GET":
        assert as_bees.status_code == ROUTES[route].other_team
    elif path != "/logout":
        assert as_bees.status_code == 403
    as_ants = host.client("Bees").request(method, path, params={"as": course.ants.id})
    assert as_ants.status_code == 404

    seed = (host.term.folder.grading / "private" / "seed.txt").read_text().strip()
    secrets = ["Ants", "ants@", seed, str(host.term.folder.path), host.token("Ants")]
    for answer in (answers[0], answers[2], as_bees, as_ants):
        assert [one for one in secrets if one in text_of(answer)] == []
    for answer in answers:
        assert "default-src 'none'" in answer.headers["content-security-policy"]
        assert answer.headers["x-content-type-options"] == "nosniff"
        assert answer.headers.get("location", ".").startswith(".")


def test_an_open_projector_shows_the_ladder_and_nothing_else(course):
    host, nobody = course.host, course.host.client()
    host.term.database.store_setting(PUBLIC_PROJECTOR, True)
    try:
        answers = {
            route: nobody.get(route.removeprefix("GET ").format_map(course.places))
            for route, statuses in ROUTES.items()
            if route.startswith("GET ") and statuses != OPEN
        }
    finally:
        host.term.database.store_setting(PUBLIC_PROJECTOR, False)
    opened = {route for route, answer in answers.items() if answer.status_code != 401}
    projector = {route for route in ROUTES if route.startswith("GET /projector")}
    assert opened == {*projector, "GET /viewer", "GET /matches/{key}.js"}
    assert not any("Ants" in text_of(answer) for answer in answers.values())


def test_a_replay_has_only_the_askers_logs(course):
    path = "/api/matches/{key}/replay".format_map(course.places)
    for who, logs in [("Ants", ["Ants"]), ("Crabs", []), ("staff", ["Ants", "Bees"])]:
        answer = course.host.client(who).get(path)
        assert [one for one in ("Ants", "Bees") if f"log of {one}" in text_of(answer)] == logs
        assert answer.headers["content-disposition"].startswith("attachment")


def test_a_graded_match_is_only_for_staff(course):
    folder = OutputDir(course.host.term.folder.grading).replay("any").parent
    path = f"/api/matches/{next(folder.iterdir()).name.partition('.')[0]}/replay"
    hidden, missing = map(course.host.client("Ants").get, (path, f"/api/matches/{'0' * 24}/replay"))
    assert (hidden.status_code, hidden.text) == (404, missing.text)
    assert course.host.client("staff").get(path).status_code == 200


def test_other_teams_are_known_only_by_their_aliases(course):
    ant, staff = map(course.host.client, ("Ants", "staff"))
    game, alias = f"/api/games/{GAME}", course.bees.alias

    def standings(client):
        return {one["name"] for one in client.get(f"{game}/standings").json()["standings"]}

    assert (standings(ant), standings(staff)) == ({"Ants", alias}, {"Ants", "Bees"})
    asked = [ant.get(f"{game}/matches", params={"team": name}) for name in ("Ants", alias, "Bees")]
    assert [one.status_code for one in asked] == [200, 200, 404]
    assert ant.post(f"{game}/scrimmages", json={"opponent": "Bees"}).status_code == 400
    assert ant.post(f"{game}/scrimmages", json={"opponent": alias}).status_code == 202

    def unrated():
        matches = ant.get(f"{game}/matches", params={"team": "Ants"}).json()["matches"]
        return [set(one["names"]) for one in matches if not one["rated"]]

    assert eventually(unrated, 60) == [{"Ants", alias}]
    joined = ant.post("/api/join", json={"code": "open-sesame", "name": "Foxes"})
    assert course.host.term.people.team_named(joined.json()["team"]).alias
