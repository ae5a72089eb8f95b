"""Plays a state before its game's artist, and looks at the scenes as one seat would."""

import msgspec

from arena.core.player import Reply
from arena.core.replay import FORMAT, VERSION, Header
from arena.core.runner import Step
from arena.core.shapes import Fog, Piece, Secret, Text
from arena.viewer.show import Show


def stored(value):
    return msgspec.json.decode(msgspec.json.encode(value))


class Screening:
    def __init__(self, game, state, settings, map_text):
        header = Header(
            format=FORMAT,
            version=VERSION,
            game=game,
            seed=0,
            settings=stored(settings),
            map=map_text,
            seats=[],
            frame=stored(state.frame()),
        )
        self.state = state
        self.show = Show(header, ["ada", "bob", "cy", "dee"][: len(state.standings())])
        self.artist = self.show.artist

    def play(self, answers):
        number, events = self.state.round, self.state.play(answers)
        replies = [Reply(seat, stored(answer)) for seat, answer in answers.items()]
        return self.show.act(Step(number, replies, stored(events), stored(self.state.frame())))

    def sketch(self):
        return ["".join(cell.text for cell in line) for line in self.artist.sketch()]


def every_shape(shapes):
    for shape in shapes:
        yield shape
        yield from every_shape(getattr(shape, "shapes", ()))


def texts(shapes):
    return [shape.text for shape in every_shape(shapes) if isinstance(shape, Text)]


def pieces(shapes):
    """Where the named ones are."""
    return {s.name: (s.x, s.y) for s in every_shape(shapes) if isinstance(s, Piece) and s.name}


def seen_by(seat, shapes):
    """Fog hides a shape whose middle it covers. Lines and polygons have none, and stay."""
    seen = []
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


def _shows_through(fog, shape):
    if not hasattr(shape, "x"):
        return True
    return 0 <= shape.x - fog.x <= fog.width and 0 <= shape.y - fog.y <= fog.height
