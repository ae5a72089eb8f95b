"""Removes what spectators may not see, so that it never reaches their browsers."""

from collections.abc import Sequence

from msgspec.structs import replace

from arena.core.drawing.artist import Panel, Scene
from arena.core.drawing.shapes import Fog, Piece, Secret, Shape
from arena.core.errors import Fault
from arena.core.player import Reply
from arena.viewer.scene_builder import StepScenes

# The cause of a fault can quote a bot's secret answer.
_HIDDEN_CAUSE = "the cause is in the replay"
_NO_BOARD = "This game has no drawing, and its state may hold secrets. See its replay afterwards."


class SpectatorFilter:
    """Filters the steps of one match."""

    def __init__(self) -> None:
        self._ground: tuple[Shape, ...] = ()
        self._public_ground: tuple[Shape, ...] = ()

    def apply(self, step: StepScenes) -> StepScenes:
        scenes = [self._public_scene(scene) for scene in step.scenes]
        return StepScenes(step.round, scenes, [_public_reply(reply) for reply in step.replies])

    def _public_scene(self, scene: Scene) -> Scene:
        # The same ground must stay the same object, or it would be stored with every scene.
        if scene.ground is not self._ground:
            self._ground, self._public_ground = scene.ground, _public_shapes(scene.ground)
        return Scene(
            scene.caption,
            self._public_ground,
            _public_shapes(scene.shapes),
            tuple(map(_public_panel, scene.panels)),
            scene.marks,
            scene.text and _NO_BOARD,
        )


def _public_shapes(shapes: Sequence[Shape]) -> tuple[Shape, ...]:
    return tuple(
        replace(shape, shapes=_public_shapes(shape.shapes)) if isinstance(shape, Piece) else shape
        for shape in shapes
        if not isinstance(shape, Secret | Fog)
    )


def _public_panel(panel: Panel) -> Panel:
    rows = tuple(row for row in panel.rows if row.seats is None)
    return replace(panel, rows=rows) if panel.seats is None else Panel(None, None, rows)


def _public_reply(reply: Reply) -> Reply:
    faults = tuple(Fault(fault.kind, _HIDDEN_CAUSE) for fault in reply.faults)
    return Reply(reply.seat, wall=reply.wall, faults=faults, out=reply.out)
