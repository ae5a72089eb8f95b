import gzip
import io
import json
import weakref
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageColor, ImageSequence

from arena.core.errors import InputError
from arena.viewer import gif
from arena.viewer.frame_renderer import FrameRenderer
from arena.viewer.palette import palette
from arena.viewer.scene_builder import ReplayScenes
from tests.support import ROOT

SAMPLES = ROOT / "tests" / "samples"
RACE = SAMPLES / "robotrace-v1.arena"
RGB = {name: ImageColor.getrgb(value) for name, value in palette("light", 2).items()}


def frames(file):
    with Image.open(file) as image:
        return [(one.convert("RGB"), one.info["duration"]) for one in ImageSequence.Iterator(image)]


def altered_replay(change):
    records = [json.loads(line) for line in gzip.decompress(RACE.read_bytes()).splitlines()]
    change(records)
    Path("altered.arena").write_text("\n".join(map(json.dumps, records)))
    return ReplayScenes(Path("altered.arena"))


@pytest.mark.parametrize("replay", sorted(SAMPLES.glob("*.arena")), ids=lambda path: path.stem)
def test_the_frames_add_up_to_the_pictures(replay):
    gif.write_gif(ReplayScenes(replay), Path("m.gif"), rounds=range(1, 3), brief=True, pixels=200)
    replay_scenes = ReplayScenes(replay)
    renderer = FrameRenderer(replay_scenes.builder, "light", None, 200)
    table = gif._colour_table(renderer.colours)
    scenes = list(gif._scenes(replay_scenes, range(1, 3), True, lambda _: None))
    assert [title for _, title in scenes] == ["Round 1", "Round 2", "After round 2"]
    for scene, (frame, _) in zip(scenes, frames("m.gif")[:-1], strict=True):
        wanted = renderer.picture(*scene).quantize(palette=table, dither=Image.Dither.NONE)
        assert ImageChops.difference(frame, wanted.convert("RGB")).getbbox() is None


def test_pictures_are_freed_and_the_framerate_is_exact():
    alive, names = [], ["red", "seat0", "floor", "floor-alt"]

    def pictures():
        for name in names * 2:
            assert sum(picture() is not None for picture in alive) <= 1
            alive.append(weakref.ref(picture := Image.new("RGB", (4, 4), RGB[name])))
            yield picture

    file = io.BytesIO()
    gif._encode(pictures(), file, gif._colour_table(palette("light", 2)), 8)
    shown = frames(file)
    assert [frame.getpixel((0, 0)) for frame, _ in shown[:4]] == [RGB[name] for name in names]
    assert sum(duration for _, duration in shown[:8]) == 1000


def test_a_game_without_a_drawing_is_shown_as_text():
    replay_scenes = altered_replay(lambda records: records[0].update(game="chess"))
    with pytest.raises(InputError, match="no view of one seat"):
        gif.write_gif(replay_scenes, Path("m.gif"), seat=0)
    gif.write_gif(replay_scenes, Path("m.gif"), rounds=range(1, 2), brief=True, pixels=200)
    assert len(frames("m.gif")[0][0].crop((16, 52, 216, 200)).getcolors()) > 2


def too_many_seats(records):
    records[0].update(game="chess", seats=records[0]["seats"][:1] * 1001)
    records[-1]["players"] = records[-1]["players"][:1] * 1001


def far_mine(records):
    records[2]["events"] = [{"type": "MineLaid", "robot": 0, "field": [10**8, 0]}]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (too_many_seats, "more than 1,000 seats"),
        (far_mine, "far off the board"),
        (lambda r: r[0].update(map="." * 1001), "the limit is 1000 each way"),
        (lambda r: r[0].update(game="chess", frame=json.loads("[" * 600 + "]" * 600)), "recursion"),
    ],
)
def test_an_impossible_replay_is_refused(change, cause):
    with pytest.raises(InputError, match=f"cannot be drawn .*{cause}"):
        gif.write_gif(altered_replay(change), Path("m.gif"), rounds=range(2), pixels=200)


def test_damage_halfway_leaves_the_old_file():
    Path("m.gif").write_text("old")
    replay_scenes = altered_replay(lambda records: records[3].update(frame="nonsense"))
    with pytest.raises(InputError, match="cannot be drawn"):
        gif.write_gif(replay_scenes, Path("m.gif"), brief=True, pixels=200)
    assert Path("m.gif").read_text() == "old"
    assert {path.name for path in Path().iterdir()} == {"m.gif", "altered.arena"}
