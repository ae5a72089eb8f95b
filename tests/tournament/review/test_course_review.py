"""The warnings and the secret seed in whole tournaments, with very short matches."""

import dataclasses
import json
import re
import shutil
from pathlib import Path

import pytest
from msgspec.structs import replace

from arena.cli.progress import Meter
from arena.cli.reports.tournament import print_json, print_standings
from arena.core.errors import InputError
from arena.core.registry import find_game
from arena.tournament.course.reader import read_course
from arena.tournament.course.spec import quick_course
from arena.tournament.league.run_course import run_course
from arena.tournament.review.report import REPORT, write_report

OUT = Path("out")
IDLE = find_game("robotrace").idle_bot
COURSE = """
sandbox: off
games:
  robotrace:
    submissions: teams
    references: [still.py]
    settings: {rounds: 3}
    matches: 1
    grading:
      - {beats: still, share: 50%, points: 1}
      - {beats: still, share: 51%, points: 1}
      - {rank: 2, points: 1}
"""


def read(seed):
    Path("teams").mkdir(exist_ok=True)
    for path in ("still.py", "teams/ada.py", "teams/idle.py"):
        shutil.copy(IDLE, path)
    Path("course.yaml").write_text(f"seed: {seed}{COURSE}")
    return read_course(Path("course.yaml"), print)


def run(course):
    meter = Meter()
    return run_course(course, OUT, print, meter, workers=1, in_process=True), meter.fresh


def problems(review, kind):
    return [warning.problem for warning in review.warnings if warning.kind == kind]


def assert_warnings_are_printed(review, capsys):
    capsys.readouterr()
    print_json(review, is_course=True, fresh=0)
    as_json = capsys.readouterr()
    summary = json.loads(as_json.out)
    assert summary["sandbox"] is False
    [identical] = [one for one in summary["warnings"] if one["kind"] == "identical"]
    assert (identical["contest"], identical["details"]) == ("robotrace", ["ada = idle"])

    print_standings(review, OUT, fresh=0)
    text = capsys.readouterr().out
    for printed in text, as_json.err:
        assert "warning: These grades were made without the sandbox" in printed
        assert f"warning: robotrace: {identical['problem']}\n  {identical['remedy']}" in printed
    assert re.search(r"\d +ada ", text) and "may separate them" in text


def assert_high_cpu_time_is_marked(review):
    def with_cpu(match, seconds):
        seats = [replace(seat, cpu_seconds=seconds.get(seat.name, 0.5)) for seat in match.seats]
        return replace(match, seats=tuple(seats))

    [result] = review.results
    for seconds, marked in (1.4, []), (1.6, ["ada"]):
        matches = [with_cpu(match, {"ada": seconds}) for match in result.matches]
        results = [dataclasses.replace(result, matches=matches)]
        write_report(OUT, dataclasses.replace(review, results=results))
        rows = (OUT / REPORT).read_text("utf-8").split('<span class="name">')
        assert [row.partition("<")[0] for row in rows if ">high<" in row] == marked


def test_the_warnings_of_a_course_and_of_its_late_work(capsys):
    review, played = run(read(1))
    beats, rank = problems(review, "idle-bot")
    assert "share: 50%'. It won 0 and tied 2 of 2" in beats and "'rank: 2'" in rank
    assert "ada = idle" in problems(review, "identical")[0]
    assert "public default" in problems(review, "seed")[0]
    assert problems(review, "no-sandbox")
    assert played == len(review.results[0].matches) == len(list(OUT.glob("site/matches/*"))) == 6
    assert not any(b"idle-bot" in path.read_bytes() for path in OUT.glob("site/**/*.*"))
    report = (OUT / "private/report.html").read_text("utf-8")
    assert "ada = idle" in report and "played without the sandbox" in report
    assert_warnings_are_printed(review, capsys)
    assert_high_cpu_time_is_marked(review)

    # In the same folder with a secret seed, and with the idle bot that a plug-in game gets.
    course = read("secret")
    [contest] = course.contests
    contest = dataclasses.replace(contest, box=dataclasses.replace(contest.box, idle_bot=None))
    course = dataclasses.replace(course, contests=[contest])
    review, played = run(course)
    assert played == 6 and not problems(review, "seed")
    assert problems(review, "idle-bot") == [beats, rank]
    seed_file = OUT / "private/seed.txt"
    seed = seed_file.read_bytes().strip()
    assert not any(seed in path.read_bytes() for path in OUT.glob("site/**/*.*"))

    Path("teams/late.py").write_text(IDLE.read_text() + "late = True\n")
    review, played = run(read("secret"))
    assert played == 6 and problems(review, "seed")[0].endswith("already shown: late.")
    idle_replays = {path: path.stat().st_mtime_ns for path in OUT.glob("private/idle/**/*.arena")}
    again, played = run(read("secret"))
    assert (played, again.warnings) == (0, review.warnings)
    assert idle_replays == {p: p.stat().st_mtime_ns for p in OUT.glob("private/idle/**/*.arena")}

    seed_file.write_bytes(seed[:-1])
    with pytest.raises(InputError, match=r"secret seed .* is damaged"):
        run(course)
    seed_file.unlink()
    with pytest.raises(InputError, match=r"secret seed .* is missing"):
        run(course)


def test_the_seed_is_a_number_or_secret():
    assert quick_course("robotrace", [], print, seed="secret").seed == "secret"
    with pytest.raises(InputError, match=r"line 1: .* You can also write 'secret'"):
        read("secrte")
