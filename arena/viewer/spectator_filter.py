"""What spectators may see. The rest is taken out here, so that it never reaches their browsers."""

from collections.abc import Sequence

from msgspec.structs import replace

from arena.core.drawing.artist import Panel, Scene
from arena.core.drawing.shapes import Fog, Piece, Secret, Shape
from arena.core.errors import Fault
from arena.core.player import Reply
from arena.viewer.scene_builder import StepScenes

# A cause may quote the answer that it is about.
_CAUSE = "the cause is in the replay"
_NO_BOARD = "This game has no drawing, and its state may hold secrets. See its replay afterwards."


class SpectatorFilter:
    """For the acts of one match."""

    def __init__(self) -> None:
        self._ground: tuple[Shape, ...] = ()
        self._public_ground: tuple[Shape, ...] = ()

    def act(self, act: StepScenes) -> StepScenes:
        scenes = [self._scene(scene) for scene in act.scenes]
        return StepScenes(act.round, scenes, [_reply(reply) for reply in act.replies])

    def _scene(self, scene: Scene) -> Scene:
        # The same ground must stay the same object, or it would be stored with every scene.
        if scene.ground is not self._ground:
            self._ground, self._public_ground = scene.ground, _shapes(scene.ground)
        return Scene(
            scene.caption,
            self._public_ground,
            _shapes(scene.shapes),
            tuple(map(_panel, scene.panels)),
            scene.marks,
            scene.text and _NO_BOARD,
        )


def _shapes(shapes: Sequence[Shape]) -> tuple[Shape, ...]:
    return tuple(
        replace(shape, shapes=_shapes(shape.shapes)) if isinstance(shape, Piece) else shape
        for shape in shapes
        if not isinstance(shape, Secret | Fog)
    )


def _panel(panel: Panel) -> Panel:
    rows = tuple(row for row in panel.rows if row.seats is None)
    return replace(panel, rows=rows) if panel.seats is None else Panel(None, None, rows)


def _reply(reply: Reply) -> Reply:
    faults = tuple(Fault(fault.kind, _CAUSE) for fault in reply.faults)
    return Reply(reply.seat, wall=reply.wall, faults=faults, out=reply.out)
