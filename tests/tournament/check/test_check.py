import dataclasses
import json
import shlex
import zipfile
from collections import Counter
from pathlib import Path
from unittest.mock import Mock

import pytest
from typer.testing import CliRunner

from arena.cli.main import app
from arena.cli.reports.check import CheckReport, print_text
from arena.core.config import SettingOverride
from arena.core.errors import InputError
from arena.core.registry import game_names
from arena.core.results import FirstFault, PlayerResult, Result
from arena.tournament.check.findings import judge, meets
from arena.tournament.check.requirements import course_requirements, game_requirements, is_course
from arena.tournament.check.trial_run import TrialRun
from arena.tournament.course.spec import Rule
from arena.tournament.records import Entry, PlayedMatch, Snapshot, Team
from tests.support import ROOT

COURSE = """\
sandbox: off
games:
  race:
    game: robotrace
    submissions: only/the/instructor/has/these
    references: [random]
    settings: {rounds: 12, timeout: 30}
    maps: [duel]
    limits: {memory_mb: 300}
    grading:
      - {works: yes, points: 2}
      - {rank: 1, points: 1}
  skyport:
    references: [secret.py]
"""
FAILS_ONCE = """\
from player_base import Player

class Bot(Player):
    calls = 0

    def reset(self, *_):
        pass

    def move(self, status):
        self.calls += 1
        return [] if self.calls != 11 else 1 / 0

players = [Bot()]
"""


def check(*words):
    return CliRunner().invoke(app, ["check", *map(str, words)], catch_exceptions=False)


def check_for_course(bot, *words):
    Path("course.yaml").write_text(COURSE)
    return check("robotrace", bot, "--config", "course.yaml", "--workers", 1, *words)


def test_a_zip_passes_under_a_course_whose_submissions_are_elsewhere():
    with zipfile.ZipFile("ada.zip", "w") as archive:
        archive.write(ROOT / "bots/greedy.py", "ada/bot.py")
    done = check_for_course("ada.zip", "--json")
    report = json.loads(done.stdout)
    assert (done.exit_code, report["verdict"], report["findings"]) == (0, "pass", [])
    assert [report[key] for key in ("matches", "rounds", "maps", "timeout", "sandbox")] == [
        *(2, 12, ["duel"], 30, None)
    ]
    assert [rule["met"] for rule in report["grading"]] == [True, None]
    assert [one["name"] for one in report["results"]] == ["random"]
    assert all(1 <= move["round"] <= 12 and move["seconds"] for move in report["slowest"])
    assert not Path("replays").exists()


def test_a_fault_after_the_trial_fails_with_its_line_and_its_replay():
    Path("my bot.py").write_text(FAILS_ONCE)
    done = check_for_course("my bot.py")
    assert done.exit_code == 1
    assert "FAIL: error in 2 of 2 matches: ZeroDivisionError" in done.stdout
    assert "else 1 / 0" in done.stdout and "in round 11 on duel against random" in done.stdout
    [debug] = [shlex.split(line) for line in done.stdout.splitlines() if "arena debug" in line]
    assert Path(debug[2]).is_file() and debug[-4:] == ["--round", "11", "--bot", "my bot.py"]


def test_a_lone_file_is_tried_without_its_data_as_it_would_be_handed_in():
    Path("weights.txt").write_text("1")
    Path("mine.py").write_text(f"open(__file__[:-7] + 'weights.txt').close()\n{FAILS_ONCE}")
    done = check_for_course("mine.py", "--json")
    report = json.loads(done.stdout)
    [finding] = report["findings"]
    assert (done.exit_code, finding["topic"], report["matches"]) == (1, "broken", 0)
    assert "Put both in a folder" in finding["advice"]
    assert [rule["met"] for rule in report["grading"]] == [False, False]


@pytest.mark.parametrize("game", game_names())
def test_without_options_it_plays_every_bundled_bot_on_three_different_maps(game):
    contest, _, full = game_requirements(game, None, [], print)
    assert contest.references == list(contest.box.bots)
    assert len(contest.maps) == min(3, 1 + len(contest.box.maps))
    default = contest.box.make_map(contest.settings, contest.seats, 1)
    assert len({text or default for _, text in contest.maps}) == len(contest.maps)
    assert contest.settings.rounds <= max(20, full // 5)


def test_only_rounds_from_the_command_line_are_played_in_full():
    Path("rules.yaml").write_text("rounds: 900\ntimeout: 0.5\nmap: caves\n")
    assert not is_course("rules.yaml") and not is_course("assignment")
    contest, _, full = game_requirements("robotrace", "rules.yaml", [], print)
    assert (contest.settings.rounds, full, contest.settings.timeout) == (200, 900, 0.5)
    assert [name for name, _ in contest.maps] == ["caves"]
    requirements = game_requirements(
        "robotrace", "rules.yaml", [SettingOverride("number", "900")], print
    )
    assert requirements.contest.settings.rounds == 900


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["race", "robotrace"])
def test_a_course_is_read_as_saved_and_its_block_found_by_either_name(encoding, name):
    Path("course.yaml").write_text(COURSE, encoding, newline="\r\n")
    assert is_course("course.yaml")
    contest, sandbox, _ = course_requirements(Path("course.yaml"), name, "50", print)
    assert (contest.limits.memory_mb, contest.settings.rounds, sandbox) == (300, 50, "off")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("robotrace nobody.py", "there is no bot 'nobody.py'"),
        ("robotrace greedy smart", "one too many"),
        ("robotrace greedy --matches 0", "matches cannot be"),
        ("robotrace greedy --strickt", "--strict"),
        ("robotrace greedy --config nowhere.yaml", "there is no config"),
        ("robotrace greedy --config course.yaml --timeout 9", "--timeout cannot be used with"),
        ("roborally greedy --config course.yaml", "line 2: .* one of: race, skyport"),
        ("robotrace greedy --config torn.yaml", "indent what belongs together"),
    ],
)
def test_bad_input_is_refused(words, complaint):
    Path("course.yaml").write_text(COURSE)
    Path("torn.yaml").write_text(COURSE.replace("[duel]", "[duel"))
    with pytest.raises(InputError, match=complaint):
        check(*words.split(), "--no-sandbox")


@pytest.fixture
def scripted(monkeypatch):
    """Plays a check in which strong is always first, mine second and weak last."""
    monkeypatch.setattr("arena.tournament.check.trial_run._slowest_round", lambda *_: 7)

    def run(opponents=("weak", "strong"), own=None, matches=1, is_graded=False, **changes):
        def play(jobs, in_order):
            assert in_order
            for job in jobs:
                ranks = [{"strong": 1, "mine": 2}.get(name, 3) for name in job.names]
                players = [
                    PlayerResult(name=name, bot="", rank=rank, decisions=1, **(own or {}))
                    for name, rank in zip(job.names, ranks, strict=True)
                ]
                yield job, PlayedMatch(Result("", job.seed, 1, None, players), b"", None, 0)

        contest = game_requirements("robotrace", None, [], print).contest
        trial = TrialRun(dataclasses.replace(contest, **changes), None, Path())
        trial.entry = Entry("mine", Snapshot("mine", ""), Team("mine"))
        trial.opponents = {name: Snapshot(name, "") for name in opponents}
        trial.play(Mock(play=play), 1, matches, Mock(), is_graded=is_graded)
        return trial

    return run


def levels(trial, missing_sandbox=None):
    return [(one.level, one.topic) for one in judge(trial, missing_sandbox)]


@pytest.mark.parametrize("seats", [2, 3, 4])
def test_it_meets_each_opponent_from_every_seat_on_every_map(scripted, seats):
    trial = scripted(seats=seats)
    places = Counter((match.map, match.seat) for match in trial.matches)
    assert len(places) == 3 * seats and len(set(places.values())) == 1
    assert all(len(set(match.scheduled.names)) == seats for match in trial.matches)
    assert (trial.record("weak").share, trial.record("strong").share) == (1, 0)
    assert levels(trial) == []


def test_a_quick_check_shares_out_the_maps_unless_a_rule_needs_a_win_rate(scripted):
    quick = scripted(matches=None)
    assert (len(quick.matches), len({match.map for match in quick.matches})) == (8, 3)
    assert len(scripted(["weak"], matches=None).matches) == 6
    assert len(scripted(matches=None, grading=[Rule("beats", 1, "weak", 0.7)]).matches) == 12


def test_a_missed_rule_fails_only_a_bot_that_earns_nothing(scripted):
    weak, strong = (Rule("beats", 1, name, 0.7) for name in ("weak", "strong"))
    assert levels(scripted(grading=[weak, strong])) == [("warning", "grading")]
    assert levels(scripted(grading=[strong, Rule("rank", 1, rank=1)])) == [("fail", "grading")]


def test_a_timeout_ends_the_check_and_leaves_shares_unjudged(scripted):
    rule = Rule("beats", 1, "strong", 0.7)
    fault = FirstFault("timeout", 7, "hung: no answer long after the limit of 2 s", "")
    faults = {"timeout": 1, "error": 0, "invalid": 0, "crash": 0}
    late = {"faults": faults, "first_faults": [fault], "slowest_seconds": 8}
    trial = scripted(own=late, grading=[rule])
    [finding] = judge(trial, None)
    assert (len(trial.matches), meets(trial, rule), finding.level) == (1, None, "fail")
    assert "a loop that never ends" in finding.advice


def test_risks_are_warnings_which_only_strict_fails(scripted, capsys):
    trial = scripted(["strong"], {"slowest_seconds": 1.5})
    assert levels(trial, "no bubblewrap") == [
        ("warning", topic) for topic in ("slow", "results", "sandbox")
    ]
    report = CheckReport(trial, "mine.py", 1, 1000, judge(trial, None), {}, False, False)
    print_text(report)
    assert "1,500.0 ms   75%  in round 7" in capsys.readouterr().out
    assert report.verdict == "pass"
    assert dataclasses.replace(report, is_strict=True).verdict == "fail"
    assert dataclasses.replace(report, is_interrupted=True).verdict == "interrupted"


def test_a_forfeit_is_a_loss_and_misses_works(scripted):
    rules = [Rule("works", 1), Rule("beats", 1, "weak", 0.5)]
    trial = scripted(own={"forfeit": True}, grading=rules)
    assert trial.record("weak") == (0, 0, 6)
    assert [meets(trial, rule) for rule in rules] == [False, False]
    assert levels(trial) == [("fail", "forfeit"), ("fail", "grading")]


@pytest.mark.parametrize("forfeit", [False, True])
def test_a_timeout_ends_a_graded_check_only_with_a_forfeit(scripted, forfeit):
    trial = scripted(own={"faults": Counter(timeout=1), "forfeit": forfeit}, is_graded=True)
    assert len(trial.matches) == (1 if forfeit else trial.planned)


def test_the_report_says_which_bot_played(scripted, capsys):
    trial = scripted()
    others = ("old.py (a copy)",)
    trial.entry = Entry("mine", Snapshot("", ""), None, played="new.py (Bot)", passed_over=others)
    print_text(CheckReport(trial, "mine", 1, 1000, [], {}, is_strict=False, is_interrupted=False))
    lines = ["Bot       new.py (Bot)", "          passed over: old.py (a copy)"]
    assert capsys.readouterr().out.splitlines()[:2] == lines
