"""Paints shapes with Pillow, as the page does on its canvas."""

import contextlib
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, assert_never

from PIL import Image, ImageDraw, ImageFont

from arena.core.drawing.artist import Scene
from arena.core.drawing.shapes import (
    Circle,
    Colour,
    Fog,
    Line,
    Piece,
    Point,
    Polygon,
    Rect,
    Secret,
    Shape,
    Text,
)
from arena.viewer.palette import Theme, palette

_OVERSAMPLE = 2  # Pillow does not smooth edges, so we paint larger and then shrink.
_MAX_COORDINATE = 1_000_000  # In pixels. Pillow also spends time on the part outside the image.
# For Linux, Windows and macOS. Pillow takes every letter from one font, and cards need arrows.
_SANS = ("DejaVuSans-Bold.ttf", "seguisym.ttf", "Arial Unicode.ttf", "LiberationSans-Bold.ttf")
MONO = ("DejaVuSansMono.ttf", "consola.ttf", "Menlo.ttc", "LiberationMono-Regular.ttf")
_ANCHORS = {"left": "lm", "center": "mm", "right": "rm"}


def paint(
    scene: Scene,
    size: tuple[float, float],
    seats: int,
    *,
    theme: Theme = "light",
    seat: int | None = None,
    pixels: int = 900,
) -> Image.Image:
    """Paints the board as `seat` sees it, or all of it for None. Its longer side is `pixels`."""
    scale = pixels / max(size)
    extent = max(1, round(size[0] * scale)), max(1, round(size[1] * scale))
    transform = _Transform(scale * _OVERSAMPLE)
    image = _ground_image(scene.ground, extent, transform, seats, theme, seat).copy()
    _ShapePainter(image, palette(theme, seats), seat).paint(scene.shapes, transform)
    return image.reduce(_OVERSAMPLE)


@lru_cache(64)
def font(pixels: int, files: tuple[str, ...] = _SANS) -> ImageFont.FreeTypeFont:
    """Returns the first of these fonts that is installed, or else Pillow's own font."""
    return _typeface(files).font_variant(size=max(1, pixels))


@cache
def _typeface(files: tuple[str, ...]) -> ImageFont.FreeTypeFont:
    for file in files:
        with contextlib.suppress(OSError):
            return ImageFont.truetype(file, layout_engine=ImageFont.Layout.BASIC)
    fallback = ImageFont.load_default(10)
    assert isinstance(fallback, ImageFont.FreeTypeFont), "this Pillow was built without FreeType"
    return fallback


class _Transform(NamedTuple):
    """Converts the coordinates of a board, or of a piece on it, to pixels."""

    scale: float
    origin: complex = 0j
    turn: complex = 1

    def to_pixels(self, x: float, y: float) -> Point:
        point = self.origin + complex(x, y) * self.turn * self.scale
        return point.real, point.imag

    def inside(self, piece: Piece) -> "_Transform":
        angle = math.radians(piece.turn)
        turn = self.turn * complex(math.cos(angle), math.sin(angle))
        return _Transform(self.scale, complex(*self.to_pixels(piece.x, piece.y)), turn)


@lru_cache(1)
def _ground_image(
    shapes: tuple[Shape, ...],
    extent: tuple[int, int],
    transform: _Transform,
    seats: int,
    theme: Theme,
    seat: int | None,
) -> Image.Image:
    colours = palette(theme, seats)
    image = Image.new("RGB", (extent[0] * _OVERSAMPLE, extent[1] * _OVERSAMPLE), colours["paper"])
    _ShapePainter(image, colours, seat).paint(shapes, transform)
    return image


class _ShapePainter:
    def __init__(self, image: Image.Image, colours: dict[Colour, str], seat: int | None) -> None:
        self._image = image
        self._draw = ImageDraw.Draw(image)
        self._colours = colours
        self._seat = seat

    def paint(self, shapes: Iterable[Shape], transform: _Transform) -> None:
        for shape in shapes:
            match shape:
                case Circle():
                    self._circle(shape, transform)
                case Rect() | Polygon():
                    self._polygon(shape, transform)
                case Line():
                    points = [transform.to_pixels(*point) for point in shape.points]
                    width = shape.thickness * transform.scale
                    with self._translucent(points, width, shape.opacity):
                        self._stroke(points, shape.colour, width)
                case Text():
                    self._text(shape, transform)
                case Piece():
                    self.paint(shape.shapes, transform.inside(shape))
                case Secret():
                    if self._seat is None or self._seat in shape.seats:
                        self.paint(shape.shapes, transform)
                case Fog():
                    if self._seat == shape.seat:
                        self._fog(shape, transform)
                case _:
                    assert_never(shape)

    def _circle(self, circle: Circle, transform: _Transform) -> None:
        centre = transform.to_pixels(circle.x, circle.y)
        width = max(1, round(circle.thickness * transform.scale)) if circle.outline else 0
        radius = max(0, circle.radius * transform.scale + (width - 1) / 2)
        fill, outline = (name and self._colours[name] for name in (circle.fill, circle.outline))
        with self._translucent([centre], 2 * radius, circle.opacity):
            self._draw.circle(centre, radius, fill, outline, width)

    def _polygon(self, shape: Rect | Polygon, transform: _Transform) -> None:
        points = [transform.to_pixels(*point) for point in _polygon_points(shape)]
        width = shape.thickness * transform.scale
        with self._translucent(points, width, shape.opacity):
            if shape.fill and len(points) > 2:
                self._draw.polygon(points, self._colours[shape.fill])
            if shape.outline:
                self._stroke(points + points[:1], shape.outline, width)

    def _stroke(self, points: Sequence[Point], colour: Colour, width: float) -> None:
        if any(max(abs(x), abs(y)) > _MAX_COORDINATE for x, y in points):
            raise ValueError("a line ends far off the board")
        ink = self._colours[colour]
        self._draw.line(points, ink, max(1, round(width)))
        if width > 2:
            for point in points:
                self._draw.circle(point, (width - 1) / 2, ink)

    def _text(self, text: Text, transform: _Transform) -> None:
        size = text.size * transform.scale
        self._draw.text(
            transform.to_pixels(text.x, text.y),
            text.text,
            self._colours[text.colour],
            font(round(size)),
            _ANCHORS[text.align],
            stroke_width=max(1, round(size / 8)) if text.halo else 0,
            stroke_fill=self._colours[text.halo] if text.halo else None,
        )

    def _fog(self, fog: Fog, transform: _Transform) -> None:
        box = self._clipped_box(
            transform.to_pixels(fog.x, fog.y),
            transform.to_pixels(fog.x + fog.width, fog.y + fog.height),
        )
        window = self._image.crop(box)
        self._image.paste(self._colours["fog"], (0, 0, *self._image.size))
        self._image.paste(window, box[:2])

    def _clipped_box(self, *corners: Point) -> tuple[int, int, int, int]:
        """Clips the box to the picture, because Pillow allocates memory for all of a crop."""
        width, height = self._image.size
        (left, top), (right, bottom) = (
            (int(min(max(x, 0), width)), int(min(max(y, 0), height))) for x, y in corners
        )
        return left, top, right, bottom

    @contextlib.contextmanager
    def _translucent(self, points: Sequence[Point], width: float, opacity: float) -> Iterator[None]:
        """Fades all that the block draws as one layer, so that overlaps are not darker."""
        if opacity >= 1 or not points:
            yield
            return
        xs, ys = zip(*points, strict=True)
        margin = width / 2 + 2
        box = self._clipped_box(
            (min(xs) - margin, min(ys) - margin), (max(xs) + margin, max(ys) + margin)
        )
        before = self._image.crop(box)
        yield
        self._image.paste(Image.blend(before, self._image.crop(box), opacity), box[:2])


def _polygon_points(shape: Rect | Polygon) -> Sequence[Point]:
    """Converts the shape to a polygon, because Pillow cannot rotate a rectangle."""
    if isinstance(shape, Polygon):
        return shape.points
    radius = min(shape.corner, shape.width / 2, shape.height / 2)
    left, right = shape.x + radius, shape.x + shape.width - radius
    top, bottom = shape.y + radius, shape.y + shape.height - radius
    corners = (right, bottom), (left, bottom), (left, top), (right, top)
    if not radius:
        return corners
    return [
        point
        for quarter, (x, y) in enumerate(corners)
        for point in _arc(x, y, radius, range(90 * quarter, 90 * quarter + 91, 15))
    ]


def _arc(x: float, y: float, radius: float, degrees: range) -> list[Point]:
    angles = map(math.radians, degrees)
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]
