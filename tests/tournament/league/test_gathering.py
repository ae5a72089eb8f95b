"""Names the teams, and applies the roster and `teams:`. Only the last test starts bots."""

import json
import shutil
import tempfile
from pathlib import Path

import pytest

from arena.core.errors import InputError
from arena.tournament.course.reader import read_course
from arena.tournament.league.gathering import gather_teams
from arena.tournament.records import Adjustment
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb
from tests.support import ROOT, arena_command
from tests.tournament.downloads.samples import NORA, OMAR, PIA, canvas, moodle, save

RACE = "games:\n  robotrace:\n    submissions: race.zip\n    references: [greedy]\n"
WEI = [NORA._replace(first="Wei", last="Lan", id=number) for number in (4700, 4711, 4712)]


def gather(text=RACE):
    Path("course.yaml").write_text(text)
    output, course = OutputDir(Path("out")), read_course(Path("course.yaml"), print)
    with output.open() as db:
        return gather_teams(course, output, db, Path(tempfile.mkdtemp(dir=".")), print).contests


def names(people, text=RACE):
    save(moodle(people), Path("race.zip"))
    return {int(one.origin.id): one.team.name for one in gather(text)[0].submissions}


def test_a_name_never_passes_to_another_person():
    assert names(WEI[1:]) == {4711: "Wei Lan", 4712: "Wei Lan-2"}
    assert names(WEI[:1]) == {4700: "Wei Lan-3"}
    assert names(WEI) == {4700: "Wei Lan-3", 4711: "Wei Lan", 4712: "Wei Lan-2"}
    with pytest.raises(InputError, match="has had it"):
        names(WEI[:1], RACE + "    teams: {4700: {name: Wei Lan}}")


def test_the_sample_of_version_1():
    Path("out/private").mkdir(parents=True)
    shutil.copy(ROOT / "tests/samples/teams-v1.json", "out/private/teams.json")
    assert names(WEI[1:]) == {4711: "Wei Lan-2", 4712: "Wei Lan"}
    Path("out/private/teams.json").write_text('{"version": 2}')
    with pytest.raises(InputError, match="Upgrade the arena"):
        gather()


def test_one_person_is_one_team_in_all_contests():
    save(moodle([NORA, OMAR]), Path("race.zip"))
    save(moodle([NORA._replace(id=OMAR.id)]), Path("sky.zip"))
    race, sky = gather(RACE + "  skyport: {submissions: sky.zip}")
    assert race.submissions[0].team == sky.submissions[0].team != race.submissions[1].team
    assert (race.matches, sky.matches) == (30, 10)


@pytest.mark.parametrize(
    ("files", "played", "ids"),
    [
        (moodle(WEI[1:]), ["Wei Lan", "Wei Lan-2"], ["4711", "4712"]),
        ({"ada.tar.gz": "", "bob.py": ""}, ["ada.tar", "bob"], ["", ""]),
        (canvas([PIA]), ["satopia_4713_567890_bot"], [""]),
    ],
)
def test_results_of_the_first_release_keep_their_teams(files, played, ids, monkeypatch, capsys):
    monkeypatch.setattr(ResultsDb, "names", lambda *_: {"greedy", *played})
    save(files, Path("race"))
    for _ in range(2):
        [race] = gather(RACE.replace(".zip", ""))
        assert [one.team.name for one in race.submissions] == played
        assert [one.origin.id for one in race.submissions] == ids
        assert ("another --out" in capsys.readouterr().out) == (len(played) == 1)


def test_the_course_file_decides_for_single_teams():
    save(moodle(), Path("race.zip"))
    teams = """    teams:
      nora quill: {bot: "final.py:2", name: Rocket, add_points: -1.5, reason: late}
      4712: {exclude: yes}
      Pia Sato: {points: 2, reason: appeal}
"""
    [race] = gather(f"aliases: yes\n{RACE}{teams}")
    assert {one.team.name: one.bot for one in race.submissions} == {
        "Rocket": "final.py:2",
        "Pia Sato": "",
    }
    assert race.adjustments == {
        "Rocket": Adjustment(-1.5, "late", True),
        "Pia Sato": Adjustment(2, "appeal", False),
    }
    assert race.attendance.excluded == {"Omar Reyes": ""}
    assert all(one.team.alias for one in race.submissions)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("teams: {Omar Reys: {exclude: yes}}", "no team .* 'Omar Reyes'"),
        ("teams: {wei lan: {exclude: yes}}", "could be Wei Lan or Wei Lan-2"),
        ("teams: {4712: {points: 1}}", "a change of points needs a 'reason'"),
        ("teams: {4712: {points: +1, reason: x}}", ".* write 'add_points'"),
        ("teams: {4712: {name: greedy}}", "another team or bot"),
        ("platform: moodel", ".* 'moodle'"),
        ("handout: nowhere", "there is no handout"),
    ],
)
def test_an_error_names_its_line(line, message):
    with pytest.raises(InputError, match=f"line 5: .*{message}"):
        names([*WEI[:2], OMAR], f"{RACE}    {line}")


def test_an_empty_course_file_and_a_reference_in_capitals():
    with pytest.raises(InputError, match="is empty"):
        gather("# nothing yet\n")
    save(moodle(), Path("race.zip"))
    [race] = gather(RACE + "    grading: [{beats: GREEDY, share: 50%, points: 1}]")
    assert race.grading[0].reference == "greedy"


def test_check_only_lists_the_class_and_writes_no_grades():
    too_deep = PIA._replace(files={"a/" * 40 + "bot.py": ""})
    save(moodle([NORA, too_deep]), Path("race.zip"))
    Path("roster.csv").write_text("name,team\nNora Quill,Rocket\nOmar Reyes,\n")
    Path("course.yaml").write_text(f"roster: roster.csv\n{RACE}    settings: {{rounds: 2}}")
    options = ["--out", "out", "--check-only", "--in-process", "--workers", "1", "--json"]
    [race] = json.loads(arena_command("tournament", "course.yaml", *options).stdout)["games"]
    pia, rocket = race["teams"]
    assert (rocket["name"], rocket["id"], rocket["problem"]) == ("Rocket", "4711", "")
    assert "bot.py" in rocket["played"] and "no file can be named" in pia["problem"]
    assert (race["missing"], race["unclaimed"]) == (["Omar Reyes"], ["Pia Sato"])
    assert race["downloads"] == [{"path": "race.zip", "platform": "moodle", "hand_ins": 2}]
    assert not any(Path("out", name).exists() for name in ("grades.csv", "private/unpacked"))
    assert not any(Path("out/private/replays").iterdir())
