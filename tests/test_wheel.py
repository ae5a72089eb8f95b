import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from arena.core.registry import find_game, game_names
from tests.host.process import host_process, judged, tokens_in
from tests.support import ARENA, ROOT, require_sandbox


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder with the wheel's files."""
    tmp_path = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    return site


def test_a_wheel_plays_its_bundled_bots_and_maps_away_from_the_checkout(site):
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["arena"]

    def kit_files(top):
        return {path.relative_to(top) for path in top.glob("arena/games/*/kits/*/*.*")}

    assert kit_files(site) == kit_files(ROOT) != set()

    def python(*words):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        return subprocess.check_output(words, env=environment, text=True)

    where = "from arena.core.registry import bundled_folder as f; print(f('bots'))"
    assert Path(python(sys.executable, "-c", where).strip()).is_relative_to(site)
    for game in game_names():
        box = find_game(game)
        options = ["--map", next(iter(box.maps)), "--rounds", "2", "--json"]
        options += [word for config in box.configs for word in ("--config", config)]
        players = json.loads(python(*ARENA, "run", game, *options))["players"]
        assert [(p["name"], p["first_faults"]) for p in players] == [(bot, []) for bot in box.bots]


def test_a_wheel_hosts_the_example_course_away_from_the_checkout(site):
    require_sandbox()
    environment = {**os.environ, "PYTHONPATH": str(site)}
    for _ in range(2):  # as a second `make host` does, which must add no uploads
        example = [sys.executable, "-m", "arena.host.example", "out"]
        assert subprocess.check_output(example, env=environment) == b""
    course = site / "arena/bundled/configs/hosted/course.yaml"
    with host_process(course, "out", env=environment) as server:
        staff = server.client(tokens_in("out")["Staff"])
        assert [judged(staff, n)["state"] for n in (1, 3)] == ["accepted", "broken"]
        assert [staff.get(f"/api/uploads/{n}").status_code for n in (7, 8)] == [200, 404]
        page = staff.get("/staff").text
        assert "Latecomers" in page
        files = re.findall(r'(?:href|src)="\./(static/[^"]+)"', page)
        assert {staff.get(file).status_code for file in files} == {200}
