import pytest
from PIL import ImageColor

from arena.core.drawing.artist import Scene
from arena.core.drawing.shapes import Circle, Fog, Line, Piece, Rect, Secret, Text
from arena.viewer.painter import font, paint
from arena.viewer.palette import palette

RGB = {name: ImageColor.getrgb(value) for name, value in palette("light", 2).items()}


def field_colours(*shapes, seat=None):
    """The colour in the middle of each field of a board of 3 x 1."""
    scene = Scene("", (Rect(0, 0, 3, 1, "white"),), shapes, ())
    image = paint(scene, (3, 1), 2, seat=seat, pixels=60)
    return [image.getpixel((x, 10)) for x in (10, 30, 50)]


def colours(*names):
    return [RGB[name] for name in names]


def test_pieces_turn_clockwise_and_nest():
    inner = Piece(0, -1, (Circle(0, 0, 0.3, "red"),))
    assert field_colours(Piece(1.5, 0.5, (inner,), turn=90)) == colours("white", "white", "red")


def test_a_translucent_line_is_no_darker_at_its_joints():
    _, joint, stretch = field_colours(Line(((0, 0.5), (1.5, 0.5), (3, 0.5)), "black", 0.5, 0.5))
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
    assert field_colours(
        secret, Rect(2, 0, 1, 1, "blue"), Fog(0, -1, 0, 3, 1), seat=seat
    ) == colours(*seen)


def test_there_is_text_on_a_machine_without_fonts():
    assert font(20, ("no-such-font.ttf",)).getlength("arena") > 30
    assert field_colours(Text(1.5, 0.5, "H", 0.9, "red", halo="red"))[1] == RGB["red"]


def test_sight_may_reach_far_past_the_board():
    assert field_colours(Fog(0, 1, -(10**6), 10**7, 10**7), seat=0) == colours(
        "fog", "white", "white"
    )


def test_a_translucent_shape_may_reach_past_the_board():
    stripe = Line(((1.5, -9000), (1.5, 0.5), (9000, 0.5)), "black", 0.8, 0.5)
    left, middle, right = field_colours(stripe)
    assert left == RGB["white"] != middle == right != RGB["black"]
    assert field_colours(Circle(-9, -9, 1, "red", opacity=0.5)) == colours("white") * 3
