import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from arena.core.errors import InputError
from tests.support import ARENA, ROOT
from tests.tournament.check.test_check import COURSE, FAILS_ONCE, check, check_for_course


def results(path="results/results.json"):
    return json.loads(Path(path).read_text())


def scores(found):
    return [(test["name"], test["score"], test["max_score"]) for test in found["tests"]]


def test_the_command_of_the_manual_scores_the_rules_and_lists_the_findings():
    manual = (ROOT / "docs/gradescope.md").read_text("utf-8").replace("\\\n", "")
    [words] = re.findall("/opt/arena/bin/arena (check .*)", manual)
    for folder in ("submission", "results"):
        Path(folder).mkdir()
    Path("submission/bot.py").write_text(FAILS_ONCE.replace("1 / 0", "print('hi') or int('<b>')"))
    beats = "- {beats: random, share: 0%, points: 0.5}\n      - {rank"
    Path("course.yaml").write_text("seed: 90210777\n" + COURSE.replace("- {rank", beats))
    command = f"{shlex.join(ARENA)} {words.replace('/autograder/', '')} --matches 2 --workers 1"
    subprocess.run(["bash", "-c", command], timeout=120, check=False)
    found = results()
    assert found["score"] == 2.5
    assert scores(found) == [
        ("Your bot works", 2, 2),
        ("Your bot wins 0% against random", 0.5, 0.5),
        ("Fail: fault", 0, 0),
    ]
    assert "'<b>'" in found["tests"][2]["output"] and "among the best 1" in found["output"]
    assert {part["output_format"] for part in [found, *found["tests"]]} == {"text"}
    assert "90210777" not in str(found)


@pytest.mark.parametrize("bot", ["missing", "empty"])
def test_no_submission_gets_no_points(bot):
    Path("empty").mkdir()
    assert check_for_course(bot, "--gradescope", "results/results.json").exit_code == 1
    assert results()["score"] == 0
    assert scores(results()) == [("Your bot works", 0, 2), ("Fail: broken", 0, 0)]


def test_a_wrong_course_file_is_not_quoted_to_the_student():
    Path("course.yaml").write_text(f"seed: 90210777x\n{COURSE}")
    with pytest.raises(InputError, match="90210777"):
        check("robotrace", "greedy", "--config", "course.yaml", "--gradescope", "r.json")
    assert "Tell your instructor" in results("r.json")["output"]
    assert "90210777" not in str(results("r.json"))
