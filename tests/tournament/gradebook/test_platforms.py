"""From each platform's download, through a tournament, to its filled gradebook."""

import json
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from arena.cli.main import app
from tests.tournament.downloads import samples
from tests.tournament.gradebook import exports

COURSE = """
sandbox: "off"
games:
  robotrace:
    submissions: download.zip
    settings: {rounds: 1}
    matches: 1
    grading:
      - {works: yes, points: 2.5}
"""
FILL = "gradebook out export.csv --out filled.csv --feedback feedback.zip"


def arena(words):
    return CliRunner().invoke(app, words.split())


def play(download, export, course=COURSE):
    samples.save(download, Path("download.zip"))
    Path("course.yaml").write_text(course)
    Path("export.csv").write_bytes(export.replace("{}", "").encode())
    done = arena("tournament course.yaml --out out --workers 1 --in-process")
    assert done.exit_code == 0, done.exception


def feedback():
    with zipfile.ZipFile("feedback.zip") as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@pytest.mark.parametrize(
    ("platform", "works", "broken", "by", "noras_feedback"),
    [
        ("moodle", "2.50", "0.00", "id", "Nora Quill_4711_assignsubmission_file_/feedback.txt"),
        ("canvas", "2.50", "0.00", "id", "quillnora_4711_567890_feedback.txt"),
        ("blackboard", "2.5", "0", "login", "Nora Quill (nquill) row 2.txt"),
        ("brightspace", "2.5", "0", "name", "4711-640693 - Nora Quill - Oct 10, 2025 1022 AM/"),
        ("ilias", "2,5", "0", "login", "Quill_Nora_nquill_4711/feedback.txt"),
        ("github", "2.5", "0", "login", "Nora Quill (nquill@example.edu) row 2.txt"),
        ("gradescope", "2.5", "0", "id", "Nora Quill (nquill@example.edu) row 2.txt"),
    ],
)
def test_a_download_becomes_a_gradebook(platform, works, broken, by, noras_feedback):
    export = getattr(exports, platform.upper())
    play(samples.BUILDERS[platform](), export)
    report = json.loads(arena(f"{FILL} --json").stdout)
    assert Path("filled.csv").read_bytes() == export.format(works, works, broken).encode()
    assert [one["matched_by"] for one in report["grades"]] == [[by]] * 3
    assert [one["student"][:10] for one in report["no_submission"]] == ["Quinn Tóth"]
    assert report["unmatched"] == report["undecided"] == []

    (name, nora), _, (_, pia) = feedback().items()
    assert name.startswith(noras_feedback)
    assert "2.5 of 2.5, met: play, and forfeit at most half" in nora
    assert "The bot that played: bot.py" in nora
    assert "Look at this first: your bot could not play" in pia
    assert "not_handed_in" in pia
    assert "not_handed_in" not in nora


def test_a_roster_gives_a_teammate_the_grade_and_no_file_is_overwritten():
    Path("class.csv").write_text("name,team\nNora Quill,A\nQuinn Tóth,A\nOmar Reyes,\n", "utf-8")
    play(samples.moodle(), exports.MOODLE, COURSE + "roster: class.csv\n")
    assert "Filled 4 grades into 'Grade' (maximum 10)." in arena(f"{FILL} --scale").stdout
    assert "qtoth@example.edu,Submitted,10.00,10.00" in Path("filled.csv").read_text("utf-8")
    nora, _, _, quinn = feedback().values()
    assert quinn == nora

    for target, cause in {
        "./export.csv": "the export itself",
        "out/grades.csv": "belongs to the tournament",
        "out/site/grades.csv": "belongs to the tournament",
        "filled.xlsx": "end its name with .csv",
        "nowhere/filled.csv": "no such folder",
    }.items():
        assert cause in str(arena(f"gradebook out export.csv --out {target}").exception)
