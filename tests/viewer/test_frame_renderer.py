import pytest

from arena.core.drawing.artist import Chip, Panel, Row, Scene
from arena.viewer.frame_renderer import FrameRenderer
from arena.viewer.scene_builder import ReplayScenes
from tests.support import ROOT

RACE = ROOT / "tests/samples/robotrace-v1.arena"


@pytest.mark.parametrize(("seat", "differs"), [(None, True), (0, True), (1, False)])
@pytest.mark.parametrize(
    "secret",
    [
        lambda value: Panel(value, (value, 9), seats=(0,)),
        lambda value: Panel(0, rows=(Row("Hand", (Chip(str(value)),), seats=(0,)),)),
    ],
)
def test_the_scoreboard_keeps_secrets(secret, seat, differs):
    builder = ReplayScenes(RACE).builder
    renderer = FrameRenderer(builder, "light", seat, 400)
    scenes = (Scene("", (), (), (secret(value),) * len(builder.names)) for value in (1, 7))
    first, second = (renderer.picture(scene, "") for scene in scenes)
    assert (first != second) == differs
