import msgspec

from arena.core.drawing.artist import Chip, Panel, Row, Scene
from arena.core.drawing.shapes import Fog, Piece, Secret, Text
from arena.core.errors import Fault
from arena.core.player import Reply
from arena.viewer.scene_builder import StepScenes
from arena.viewer.spectator_filter import SpectatorFilter


def test_no_secret_passes_the_spectator_filter():
    def step_with(word):
        secret = Secret((0,), (Text(0, 0, word, 1),))
        shapes = secret, Fog(0, len(word), 0, 1, 1), Piece(0, 0, (secret, Text(0, 0, "seen", 1)))
        rows = Row("hand", (Chip(word),), (0,)), Row("lives", (Chip("three"),))
        panels = Panel(1, (2, 3), rows), Panel(len(word), (len(word), 9), rows, (1,))
        reply = Reply(0, word, faults=(Fault("invalid", word, word),), output=word)
        return StepScenes(1, [Scene("caption", shapes, shapes, panels, text=word)], [reply])

    public = SpectatorFilter().apply(step_with("ace"))
    assert public == SpectatorFilter().apply(step_with("queen"))
    assert all(word in msgspec.json.encode(public) for word in (b"seen", b"three", b"invalid"))
