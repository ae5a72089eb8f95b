"""What the first release offered still works, and what it saved still opens."""

import csv
import json
import pkgutil
import tarfile
from pathlib import Path

import pytest

import arena
from arena.core.registry import find_game
from arena.tournament.submissions.snapshots import own_source
from tests.releases import surface
from tests.releases.matches import MATCHES, play, without_times
from tests.support import ROOT, arena_command, require_sandbox

SAMPLES = ROOT / "tests/samples/release-1"
PUBLIC = json.loads((SAMPLES / "public.json").read_text())


def test_every_python_name_is_still_there_with_its_arguments():
    changed = []
    for full_name, arguments in PUBLIC["python"].items():
        module, _, path = full_name.partition(":")
        name, _, member = path.partition(".")
        value = getattr(pkgutil.resolve_name(module), name)
        if member and member not in surface.members(value):
            changed.append(full_name)
        now = surface.parameters(getattr(value, member, None) if member else value)
        if now[: len(arguments)] != arguments:
            changed.append(f"{full_name}{now}")
    assert changed == []


@pytest.mark.parametrize("command", PUBLIC["flags"])
def test_every_flag_is_still_there(command):
    assert set(PUBLIC["flags"][command]) <= set(surface.flags(command))


@pytest.mark.parametrize("game", PUBLIC["games"])
def test_every_setting_and_bundled_name_is_still_there(game):
    assert set(PUBLIC["games"][game]) <= set(surface.game_names(game))


@pytest.mark.parametrize("command", PUBLIC["json"])
def test_every_json_key_is_still_there(command, tmp_path):
    assert set(PUBLIC["json"][command]) <= set(surface.json_keys(command, tmp_path))


@pytest.mark.parametrize(("game", "transport"), MATCHES)
def test_the_same_seed_still_gives_the_same_match(game, transport):
    recorded = SAMPLES / f"matches/{game}-{transport}.arena"
    assert arena.verify(recorded).ok
    assert_holds(without_times(play(game, transport)), without_times(recorded))


@pytest.mark.parametrize("sandbox", ["off", "required"])
def test_a_finished_course_resumes_without_playing_anything(sandbox):
    if sandbox == "required":
        require_sandbox()
    with tarfile.open(SAMPLES / f"course-sandbox-{sandbox}.tar.xz") as tar:
        tar.extractall(filter="data")
    files, grades = stored_files(), read_grades()
    Path("results/grades.csv").unlink()
    next(Path("results/site/matches").iterdir()).unlink()  # is made again from its replay

    done = arena_command("tournament", "course.yaml", "--out", "results", "--json")

    assert done.returncode == 0, done.stderr
    printed, before = json.loads(done.stdout), json.loads(Path("printed.json").read_text())
    # In Skyport, ada and cleo handed in the same file. They are now rated as one, which moves
    # the ratings of that contest, but not its ranks or points.
    *_, ada, cleo = printed["games"][2]["standings"]
    assert [ada[key] for key in RATED] == [cleo[key] for key in RATED]
    for row in before["games"][2]["standings"]:
        for key in (*RATED, "close_to_next"):
            del row[key]
    for row in grades:
        for key in (*RATED, "note", *AGAINST_GREEDY):
            del row[f"skyport {key}"]
    assert_holds(printed, before | NO_PLAY)
    assert stored_files() == files  # a new trial match or build would leave a file
    assert_holds(read_grades(), grades)


NO_PLAY = {"played": 0}
RATED = ("rating", "low", "high")
AGAINST_GREEDY = ("matches against greedy",)


def stored_files():
    """Without the files of the private report and the idle bot, which that release lacks."""
    boxes = map(find_game, ("robotrace", "roborally", "skyport"))
    later = {f"{own_source(str(box.idle_bot), box).snapshot.digest}.zip" for box in boxes}
    later |= {"idle", "report.html", "shown-seeds.json", "points.json", "teams.json"}
    files = (path for path in Path("results").rglob("*") if path.is_file())
    return sorted(path for path in files if later.isdisjoint(path.parts))


def read_grades():
    with Path("results/grades.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    # The wording of a note may change.
    return [{key: bool(v) if key.endswith(" note") else v for key, v in r.items()} for r in rows]


def assert_holds(now, before, where=""):
    """`now` equals `before`, except that it may have further keys."""
    if isinstance(before, dict):
        for key, value in before.items():
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(before, list):
        for index, pair in enumerate(zip(now, before, strict=True)):
            assert_holds(*pair, f"{where}[{index}]")
    else:
        assert now == before, where
