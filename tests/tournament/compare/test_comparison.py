import json
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest
from typer.testing import CliRunner

from arena.cli.main import app
from arena.core.errors import InputError
from arena.core.results import PlayerResult, Result
from arena.core.settings import Settings
from arena.tournament.compare.comparison import Comparison, seeds_and_seats
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.pool import Pool
from arena.tournament.records import PlayedMatch, Snapshot
from tests.support import arena_command, require_sandbox

QUICK = ("--in-process", "--workers", 1, "--seed", 1, "--margin", 45)


def compare(*words):
    done = arena_command("compare", "robotrace", *words, *QUICK)
    assert done.returncode == 0, done.stderr
    return done.stdout


def played(seed, seat, score, old_score, errors=0):
    new = PlayerResult(bot="", rank=1 + (score < old_score), score=score)
    old = PlayerResult(bot="", rank=1 + (old_score < score), score=old_score)
    new.faults["error"] = errors
    return PlayedMatch(Result("", seed, 1, None, [old, new] if seat else [new, old]), b"", None, 0)


class ScriptedBackend:
    """The new bot wins on two seeds in three. Its matches finish in the order of `arrange`."""

    workers = 500

    def __init__(self, arrange, count):
        self.arrange, self.count, self.started = arrange, count, []

    def start(self, job, report):
        self.started.append((job, report))
        if len(self.started) == self.count:
            threading.Thread(target=self.finish).start()
        return lambda: None

    def finish(self):
        for job, report in self.arrange(self.started):
            report(played(job.seed, job.names.index("new"), job.seed % 3, 0.5))
            time.sleep(0)  # lets the pool see each result on its own

    def check(self):
        pass


def scripted(arrange, most):
    matches = seeds_and_seats(1, Snapshot("new", ""), Snapshot("old", ""), most)
    jobs = [make_job("", Settings(), None, *one, keep="replay") for one in matches]
    comparison = Comparison(0.1)
    with closing(Pool(ScriptedBackend(arrange, len(jobs)))) as pool:
        comparison.play(pool, jobs, lambda: None)
    return comparison, jobs


def test_seats_are_swapped_on_each_seed_until_the_matches_run_out():
    comparison, jobs = scripted(list, 5)
    assert (comparison.test.verdict(), comparison.record.matches) == ("undecided", 6)
    assert [job.names for job in jobs] == [("new", "old"), ("old", "new")] * 3
    assert all(job.names == tuple(one.digest for one in job.snapshots) for job in jobs)
    assert [job.seed for job in jobs[::2]] == [job.seed for job in jobs[1::2]]
    assert (len({job.seed for job in jobs}), len({job.id for job in jobs})) == (3, 6)


def test_losses_that_finish_first_do_not_change_the_result():
    fair, _ = scripted(list, 400)
    rushed, _ = scripted(lambda started: sorted(started, key=lambda one: one[0].seed % 3), 400)
    assert rushed.test.verdict() == "better"
    assert rushed.record == fair.record and fair.record.matches < 400


def test_faults_then_double_losses_then_wide_ones_are_worth_watching():
    comparison = Comparison(0.1)
    for seed, first, second in [
        (1, (8, 9), (9, 0)),
        (2, (9, 0), (0, 9)),
        (3, (8, 9), (7, 9)),
        (4, (8, 9, 1), (5, 5)),
    ]:
        comparison.add((played(seed, 0, *first), played(seed, 1, *second)))
    assert [(loss.seed, loss.seat) for loss in comparison.losses_to_watch] == [
        (4, 1),
        (3, 2),
        (2, 2),
    ]
    assert comparison.record == (2, 1, 5)


def test_a_bot_is_even_with_itself():
    result = json.loads(compare("greedy", "greedy", "--rounds", 20, "--json"))
    assert (result["verdict"], result["win_rate"]) == ("even", 0.5)
    assert result["low"] < 0.5 < result["high"] and result["wins"] > 0
    assert result["watch"] and all(Path(loss["replay"]).is_file() for loss in result["watch"])


def test_bots_that_always_tie_are_even_and_their_faults_are_shown():
    for name in ("a.py", "b.py"):
        Path(name).write_text(f"players = [{name[0]}_is_missing]")
    text = compare("a.py", "b.py", "--rounds", 1)
    assert "Even: " in text and "Every match was a tie" in text
    assert "new (a.py) had faults" in text and "b_is_missing" in text


def test_the_verdict_says_when_a_bot_did_not_start():
    Path("dead.py").write_text("players = [missing]")
    text = compare("dead.py", "random", "--rounds", 1, "--matches", 2)
    assert "But dead.py did not start in 2 of 2 matches" in text
    assert "random did not start" not in text


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("greedy smart random", "one too many"),
        ("greedy smart --margin nan", "--margin cannot be nan"),
        ("greedy smart --matches 0", "matches"),
        ("greedy smart --sead 1", "--seed"),
    ],
)
def test_bad_input_is_refused(words, complaint):
    with pytest.raises(InputError, match=complaint):
        CliRunner().invoke(app, ["compare", "robotrace", *words.split()], catch_exceptions=False)


def test_a_forfeit_loses_whatever_the_scores_and_two_forfeits_tie():
    comparison = Comparison(0.1)
    alone, both = played(1, 0, 9, 0), played(1, 1, 9, 0)
    for player in (alone.result.players[0], *both.result.players):
        player.forfeit = True
    comparison.add((alone, both))
    assert comparison.record == (0, 1, 1)
    assert [faults.forfeits for faults in comparison.faults.values()] == [2, 1]


def test_the_sandbox_confines_builds_and_matches(tmp_path):
    require_sandbox()
    (folder := Path("spy")).mkdir()
    (folder / "spy.sh").write_text(f"touch {tmp_path}/escaped; true")
    (folder / "bot.yaml").write_text("version: 1\nbuild: [sh, spy.sh]\nrun: [sh, spy.sh]\n")
    words = ("spy", "spy", "--sandbox", "--rounds", 1, "--matches", 2, "--workers", 1, "--json")
    done = arena_command("compare", "robotrace", *words)
    assert json.loads(done.stdout)["forfeits"] == {"new": 0, "old": 0}
    assert not (tmp_path / "escaped").exists()
