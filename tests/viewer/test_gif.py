import gzip
import io
import json
import weakref
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageColor, ImageSequence

from arena.core.drawing.artist import Chip, Panel, Row, Scene
from arena.core.drawing.shapes import Circle, Fog, Line, Piece, Rect, Secret, Text
from arena.core.errors import InputError
from arena.viewer import gif
from arena.viewer.frame_renderer import FrameRenderer
from arena.viewer.painter import font, paint
from arena.viewer.palette import palette
from arena.viewer.scene_builder import ReplayScenes
from tests.support import ROOT

SAMPLES = ROOT / "tests" / "samples"
RACE = SAMPLES / "robotrace-v1.arena"
RGB = {name: ImageColor.getrgb(value) for name, value in palette("light", 2).items()}


def fields(*shapes, seat=None):
    """The colour in the middle of each field of a board of 3 x 1."""
    scene = Scene("", (Rect(0, 0, 3, 1, "white"),), shapes, ())
    image = paint(scene, (3, 1), 2, seat=seat, pixels=60)
    return [image.getpixel((x, 10)) for x in (10, 30, 50)]


def colours(*names):
    return [RGB[name] for name in names]


def frames(file):
    with Image.open(file) as image:
        return [(one.convert("RGB"), one.info["duration"]) for one in ImageSequence.Iterator(image)]


def altered(change):
    records = [json.loads(line) for line in gzip.decompress(RACE.read_bytes()).splitlines()]
    change(records)
    Path("altered.arena").write_text("\n".join(map(json.dumps, records)))
    return ReplayScenes(Path("altered.arena"))


def test_pieces_turn_clockwise_and_nest():
    inner = Piece(0, -1, (Circle(0, 0, 0.3, "red"),))
    assert fields(Piece(1.5, 0.5, (inner,), turn=90)) == colours("white", "white", "red")


def test_a_translucent_line_is_no_darker_at_its_joints():
    _, joint, stretch = fields(Line(((0, 0.5), (1.5, 0.5), (3, 0.5)), "black", 0.5, 0.5))
    assert joint == stretch == pytest.approx([(255 + part) / 2 for part in RGB["black"]], abs=1)


@pytest.mark.parametrize(
    ("seat", "seen"),
    [
        (None, ("red", "white", "blue")),
        (0, ("red", "white", "fog")),
        (1, ("white", "white", "blue")),
    ],
)
def test_secrets_and_fog_follow_the_seat(seat, seen):
    secret = Secret((0,), (Rect(0, 0, 1, 1, "red"),))
    assert fields(secret, Rect(2, 0, 1, 1, "blue"), Fog(0, -1, 0, 3, 1), seat=seat) == colours(
        *seen
    )


def test_there_is_text_on_a_machine_without_fonts():
    assert font(20, ("no-such-font.ttf",)).getlength("arena") > 30
    assert fields(Text(1.5, 0.5, "H", 0.9, "red", halo="red"))[1] == RGB["red"]


@pytest.mark.parametrize(("seat", "differs"), [(None, True), (0, True), (1, False)])
@pytest.mark.parametrize(
    "secret",
    [
        lambda value: Panel(value, (value, 9), seats=(0,)),
        lambda value: Panel(0, rows=(Row("Hand", (Chip(str(value)),), seats=(0,)),)),
    ],
)
def test_the_scoreboard_keeps_secrets(secret, seat, differs):
    show = ReplayScenes(RACE).show
    poster = FrameRenderer(show, "light", seat, 400)
    scenes = (Scene("", (), (), (secret(value),) * len(show.names)) for value in (1, 7))
    first, second = (poster.picture(scene, "") for scene in scenes)
    assert (first != second) == differs


@pytest.mark.parametrize("replay", sorted(SAMPLES.glob("*.arena")), ids=lambda path: path.stem)
def test_the_frames_add_up_to_the_pictures(replay):
    gif.write_gif(ReplayScenes(replay), Path("m.gif"), rounds=range(1, 3), brief=True, pixels=200)
    rerun = ReplayScenes(replay)
    poster = FrameRenderer(rerun.show, "light", None, 200)
    table = gif._colour_table(poster.colours)
    scenes = list(gif._scenes(rerun, range(1, 3), True, lambda _: None))
    assert [title for _, title in scenes] == ["Round 1", "Round 2", "After round 2"]
    for scene, (frame, _) in zip(scenes, frames("m.gif")[:-1], strict=True):
        wanted = poster.picture(*scene).quantize(palette=table, dither=Image.Dither.NONE)
        assert ImageChops.difference(frame, wanted.convert("RGB")).getbbox() is None


def test_pictures_are_let_go_and_the_rate_is_true():
    alive = []

    def pictures():
        for name in ["red", "seat0", "floor", "floor-alt"] * 2:
            assert sum(picture() is not None for picture in alive) <= 1
            alive.append(weakref.ref(picture := Image.new("RGB", (4, 4), RGB[name])))
            yield picture

    file = io.BytesIO()
    gif._encode(pictures(), file, gif._colour_table(palette("light", 2)), 8)
    shown = frames(file)
    assert [frame.getpixel((0, 0)) for frame, _ in shown[:4]] == colours(
        "red", "seat0", "floor", "floor-alt"
    )
    assert sum(duration for _, duration in shown[:8]) == 1000


def test_a_game_without_a_drawing_is_shown_as_text():
    rerun = altered(lambda records: records[0].update(game="chess"))
    with pytest.raises(InputError, match="no view of one seat"):
        gif.write_gif(rerun, Path("m.gif"), seat=0)
    gif.write_gif(rerun, Path("m.gif"), rounds=range(1, 2), brief=True, pixels=200)
    assert len(frames("m.gif")[0][0].crop((16, 52, 216, 200)).getcolors()) > 2


def test_sight_may_reach_far_past_the_board():
    assert fields(Fog(0, 1, -(10**6), 10**7, 10**7), seat=0) == colours("fog", "white", "white")


def test_a_translucent_shape_may_reach_past_the_board():
    stripe = Line(((1.5, -9000), (1.5, 0.5), (9000, 0.5)), "black", 0.8, 0.5)
    left, middle, right = fields(stripe)
    assert left == RGB["white"] != middle == right != RGB["black"]
    assert fields(Circle(-9, -9, 1, "red", opacity=0.5)) == colours("white") * 3


def crowd(records):
    records[0].update(game="chess", seats=records[0]["seats"][:1] * 1001)
    records[-1]["players"] = records[-1]["players"][:1] * 1001


def far_mine(records):
    records[2]["events"] = [{"type": "MineLaid", "robot": 0, "field": [10**8, 0]}]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (crowd, "more than 1,000 seats"),
        (far_mine, "far off the board"),
        (lambda r: r[0].update(map="." * 1001), "the limit is 1000 each way"),
        (lambda r: r[0].update(game="chess", frame=json.loads("[" * 600 + "]" * 600)), "recursion"),
    ],
)
def test_a_replay_that_no_match_gives_is_refused(change, cause):
    with pytest.raises(InputError, match=f"cannot be drawn .*{cause}"):
        gif.write_gif(altered(change), Path("m.gif"), rounds=range(2), pixels=200)


def test_damage_halfway_leaves_the_old_file():
    Path("m.gif").write_text("old")
    rerun = altered(lambda records: records[3].update(frame="nonsense"))
    with pytest.raises(InputError, match="cannot be drawn"):
        gif.write_gif(rerun, Path("m.gif"), brief=True, pixels=200)
    assert Path("m.gif").read_text() == "old"
    assert {path.name for path in Path().iterdir()} == {"m.gif", "altered.arena"}
