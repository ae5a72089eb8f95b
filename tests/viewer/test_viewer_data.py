"""Reels, and the file that holds them."""

import base64
import gzip
import json
import shutil
from pathlib import Path

import pytest

from arena.core.errors import Fault, InputError
from arena.core.player import Reply
from arena.viewer import viewer_data
from arena.viewer.page import write_page
from arena.viewer.scene_builder import ReplayScenes
from tests.support import ROOT

SAMPLE = ROOT / "tests/samples/robotrace-v1.arena"


def unpack(packed):
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def contents():
    rerun = ReplayScenes(SAMPLE)
    shot = viewer_data.ViewerData(rerun.show)
    reels = [reel for reel in (*map(shot.add, rerun.acts()), shot.cut()) if reel]
    index = [entry for reel in reels for entry in unpack(reel.index)]
    acts = [act for reel in reels for act in unpack(reel.acts)]
    return len(reels), (index, acts, [ground for reel in reels for ground in reel.grounds])


def test_a_film_is_the_same_wherever_it_is_cut(monkeypatch):
    few, whole = contents()
    monkeypatch.setattr(viewer_data, "REEL_BYTES", 1)
    many, pieces = contents()
    assert few < many == len(whole[1])
    assert pieces == whole


@pytest.mark.parametrize("logs", [True, False])
def test_logs_are_cleaned_or_left_out(logs):
    rerun = ReplayScenes(SAMPLE)
    reply = Reply(0, faults=(Fault("error", "why", "where\x07"),), output="said\x07")
    shot = viewer_data.ViewerData(rerun.show, logs=logs)
    shot.add(next(rerun.acts())._replace(replies=[reply]))
    [(_, [kept])] = unpack(shot.cut().acts)
    assert kept["faults"][0]["cause"] == "why"
    texts = kept.get("output", ""), kept["faults"][0].get("detail", "")
    assert texts == (("said\\x07", "where\\x07") if logs else ("", ""))


def test_a_bad_replay_leaves_the_old_page():
    Path("half.arena").write_bytes(SAMPLE.read_bytes()[:-30])
    Path("match.html").write_text("old")
    with pytest.raises(InputError, match="cut off"):
        write_page(Path("half.arena"), Path("match.html"))
    assert Path("match.html").read_text() == "old"
    assert len(list(Path().iterdir())) == 2


def test_a_page_never_replaces_its_replay():
    replay = Path(shutil.copy(SAMPLE, "match.html"))
    with pytest.raises(InputError, match="the replay itself"):
        write_page(replay, replay.resolve())
    assert replay.read_bytes() == SAMPLE.read_bytes()
