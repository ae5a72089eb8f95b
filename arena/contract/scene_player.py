"""Plays a state through its game's artist, and finds the shapes that one seat sees."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import msgspec

from arena.core.drawing.shapes import Fog, Piece, Secret, Shape
from arena.core.game import State
from arena.core.player import Reply
from arena.core.replay.file_format import FORMAT, VERSION, Header
from arena.core.runner import Step
from arena.core.settings import Settings
from arena.viewer.scene_builder import SceneBuilder, StepScenes

_NAMES = ("ada", "bob", "cy", "dee")


def stored(value: object) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value))


class ScenePlayer:
    def __init__(
        self, game: str, state: State[Any, Any], settings: Settings, map_text: str
    ) -> None:
        frame = stored(state.frame())
        header = Header(FORMAT, VERSION, game, 0, stored(settings), map_text, [], frame)
        self.state = state
        seats = range(len(state.standings()))
        self.builder = SceneBuilder(header, [_NAMES[seat % len(_NAMES)] for seat in seats])
        self.artist = self.builder.artist

    def play(self, answers: Mapping[int, Any]) -> StepScenes:
        number, events = self.state.round, self.state.play(answers)
        replies = [Reply(seat, stored(answer)) for seat, answer in answers.items()]
        return self.builder.add(Step(number, replies, stored(events), stored(self.state.frame())))

    def sketch(self) -> list[str]:
        return ["".join(cell.text for cell in line) for line in self.artist.sketch()]


def every_shape(shapes: Iterable[Shape]) -> Iterator[Shape]:
    for shape in shapes:
        yield shape
        yield from every_shape(getattr(shape, "shapes", ()))


def seen_by(seat: int, shapes: Iterable[Shape]) -> list[Shape]:
    """Fog hides a shape whose middle it covers. Lines and polygons are never hidden."""
    seen: list[Shape] = []
    for shape in shapes:
        if isinstance(shape, Secret):
            seen += seen_by(seat, shape.shapes) if seat in shape.seats else []
        elif isinstance(shape, Piece):
            seen.append(msgspec.structs.replace(shape, shapes=tuple(seen_by(seat, shape.shapes))))
        elif not isinstance(shape, Fog):
            seen.append(shape)
        elif shape.seat == seat:
            seen = [*(other for other in seen if _shows_through(shape, other)), shape]
    return seen


def _shows_through(fog: Fog, shape: Any) -> bool:
    if not hasattr(shape, "x"):
        return True
    return bool(0 <= shape.x - fog.x <= fog.width and 0 <= shape.y - fog.y <= fog.height)
