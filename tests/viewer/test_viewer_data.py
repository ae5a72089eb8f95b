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
    replay_scenes = ReplayScenes(SAMPLE)
    data = viewer_data.ViewerData(replay_scenes.builder)
    chunks = [chunk for chunk in (*map(data.add, replay_scenes.steps()), data.flush()) if chunk]
    index = [entry for chunk in chunks for entry in unpack(chunk.index)]
    steps = [step_scenes for chunk in chunks for step_scenes in unpack(chunk.steps)]
    return len(chunks), (index, steps, [ground for chunk in chunks for ground in chunk.grounds])


def test_the_data_is_the_same_for_any_chunk_size(monkeypatch):
    few, whole = contents()
    monkeypatch.setattr(viewer_data, "CHUNK_BYTES", 1)
    many, pieces = contents()
    assert few < many == len(whole[1])
    assert pieces == whole


@pytest.mark.parametrize("logs", [True, False])
def test_logs_are_cleaned_or_left_out(logs):
    replay_scenes = ReplayScenes(SAMPLE)
    reply = Reply(0, faults=(Fault("error", "why", "where\x07"),), output="said\x07")
    data = viewer_data.ViewerData(replay_scenes.builder, logs=logs)
    data.add(next(replay_scenes.steps())._replace(replies=[reply]))
    [(_, [kept])] = unpack(data.flush().steps)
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
