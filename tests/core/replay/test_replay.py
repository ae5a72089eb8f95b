import gzip
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arena
from arena.core import limits
from arena.core.replay.file_format import Ending, read_replay
from tests.support import ROOT, arena_command

SAMPLES = ROOT / "tests" / "samples"
SAMPLE = SAMPLES / "robotrace-v1.arena"


def records():
    return [json.loads(line) for line in gzip.decompress(SAMPLE.read_bytes()).splitlines()]


def saved(records):
    path = Path("changed.arena")
    path.write_bytes(gzip.compress("".join(json.dumps(r) + "\n" for r in records).encode()))
    return path


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.arena")), ids=lambda path: path.name)
def test_every_stored_version_opens_whole_and_verifies(sample):
    header, rest = read_replay(sample)
    *steps, ending = rest
    assert sample.stem == f"{header.game}-v{header.version}"
    assert isinstance(ending, Ending)
    assert {step.round for step in steps} == set(range(ending.rounds + 1))
    assert arena.verify(sample) == arena.Verdict(True, ending.rounds)


def test_an_unpacked_replay_is_read_too():
    Path("plain").write_bytes(gzip.decompress(SAMPLE.read_bytes()))
    assert arena.verify("plain").ok


def test_verify_names_the_first_round_that_differs():
    changed = records()
    changed[1 + 7]["frame"]["robots"][1][3] += 1
    changed[1 + 9]["replies"][0]["answer"] = {"moves": ["up"] * 9}
    done = arena_command("verify", saved(changed))
    assert done.returncode == 1
    assert "round 7 differs: state.robots[1][3] is" in done.stdout


@pytest.mark.parametrize(
    ("change", "number", "words"),
    [
        (lambda r: r[10]["replies"][0].update(answer={"moves": ["up"] * 9}), 9, "events"),
        (lambda r: r[10]["replies"][0].update(answer={"moves": ["out"]}), 9, "not an answer"),
        (lambda r: r[10]["replies"].pop(), 9, "request.seats"),
        (lambda r: r.pop(5), 4, "request.round"),
        (lambda r: r.pop(-2), 30, "the match goes on"),
        (lambda r: r.insert(-1, r[-2]), 30, "the match is over"),
        (lambda r: r[-1]["players"][0].update(score=10**6), 30, "result[0].score"),
        (lambda r: r[0].update(seed=99), 0, "start"),
    ],
)
def test_any_change_is_found(change, number, words):
    changed = records()
    change(changed)
    verdict = arena.verify(saved(changed))
    assert (verdict.ok, verdict.round) == (False, number)
    assert words in verdict.difference


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda r: r[0].update(version=2, seats=None), "version 2 replay"),
        (lambda r: r[0].update(format="other"), "not an arena replay"),
        (lambda r: r[0].update(game="chess"), "no game 'chess'"),
        (lambda r: r[0].update(map="..\n."), "this row has"),
        (lambda r: r[3].update(replies=7), "line 4: the replay is damaged"),
        (lambda r: r.pop(), "cut off"),
        (lambda r: r.append(r[1]), "goes on after its ending"),
    ],
)
def test_a_file_that_is_no_whole_replay_is_refused(change, words):
    changed = records()
    change(changed)
    with pytest.raises(arena.InputError, match=words):
        arena.verify(saved(changed))


@given(st.integers(0, SAMPLE.stat().st_size - 1))
def test_a_replay_cut_anywhere_is_refused(length):
    Path("cut.arena").write_bytes(SAMPLE.read_bytes()[:length])
    with pytest.raises(arena.InputError):
        arena.verify("cut.arena")


def test_an_endless_line_is_refused():
    Path("bomb.arena").write_bytes(gzip.compress(b" " * (limits.REPLAY_LINE_BYTES + 1), 1))
    with pytest.raises(arena.InputError, match="larger than"):
        arena.verify("bomb.arena")


def printing(expression, rounds):
    Path("bot.py").write_text(
        "import random\nclass Bot:\n    def move(self, status):\n        return []\n"
        f"    def round_begin(self, r):\n        print({expression})\nplayers = [Bot()]\n"
    )
    arena.run("robotrace", ["bot.py"], rounds=rounds, replay="r.arena", in_process=True)
    *steps, _ = read_replay(Path("r.arena"))[1]
    return [step.replies[0].output for step in steps[1:]]


def test_a_debug_line_in_every_round_is_kept_to_the_end():
    kept = printing("'heading for the pot in round', r", 2000)
    assert kept == [f"heading for the pot in round {r}\n" for r in range(1, 2001)]


def test_a_flood_that_does_not_compress_stops_at_the_budget():
    kept = [text for text in printing("random.randbytes(4000).hex()", 200) if text]
    assert "log of this bot is full" in kept[-1]
    assert Path("r.arena").stat().st_size < 1.5 * limits.LOG_BYTES_PER_MATCH
