"""One whole picture of a match: a heading, the board, and the scoreboard beside it."""

from PIL import Image, ImageDraw, ImageFont

from arena.core.drawing.artist import Panel, Row, Scene
from arena.core.drawing.shapes import Colour, seat_colour, seat_ink
from arena.viewer.painter import MONO, font, paint
from arena.viewer.palette import Theme, palette
from arena.viewer.scene_builder import SceneBuilder

_MARGIN = 16
_TOP = 52
_SIDE = 300
_LINE = 22
_CHIPS = {  # fill, text
    "plain": ("floor-alt", "ink"),
    "active": ("gold", "black"),
    "spent": ("paper", "muted"),
    "locked": ("red", "white"),
}


class FrameRenderer:
    """Every picture that it makes has the same size."""

    def __init__(self, show: SceneBuilder, theme: Theme, seat: int | None, pixels: int) -> None:
        self._show = show
        self._theme: Theme = theme
        self._seat = seat
        self._pixels = pixels
        self._rows = 0
        self.colours = palette(theme, len(show.names))
        size = show.artist.size if all(show.artist.size) else (4, 3)
        self._width, height = (round(length * pixels / max(size)) for length in size)
        self._height = max(height, len(show.names) * (_LINE + 6))

    def picture(self, scene: Scene, title: str) -> Image.Image:
        show = self._show
        left = self._width + 2 * _MARGIN
        size = left + _SIDE + _MARGIN, _TOP + self._height + _MARGIN
        image = Image.new("RGB", size, self.colours["paper"])
        self._draw = ImageDraw.Draw(image)
        if all(show.artist.size):
            board = paint(
                scene,
                show.artist.size,
                len(show.names),
                theme=self._theme,
                seat=self._seat,
                pixels=self._pixels,
            )
            image.paste(board, (_MARGIN, _TOP))
        else:
            self._listing(scene.text)

        middle = _TOP // 2
        x = _MARGIN + self._write(_MARGIN, middle, title, font(20), "ink", size[0]) + _MARGIN
        self._write(x, middle + 1, scene.caption, font(15), "muted", size[0] - x - 130)
        self._write(size[0] - _MARGIN, middle + 1, show.score_name, font(12), "muted", 110, "rm")
        # Panels never shrink, so that the names do not jump about.
        self._rows = max(self._rows, *(len(panel.rows) for panel in scene.panels))
        room = min(self._height // len(show.names), 2 * _LINE * (1 + self._rows))
        for seat, panel in zip(range(len(show.names)), scene.panels, strict=True):
            self._panel(seat, panel, left, _TOP + seat * room, _TOP + (seat + 1) * room)
        return image

    def _listing(self, text: str) -> None:
        lines = text.splitlines()
        if len(lines) > (room := self._height // 18):
            lines[room - 1 :] = ["..."]
        for number, line in enumerate(lines):
            self._write(_MARGIN, _TOP + 9 + 18 * number, line, font(14, MONO), "ink", self._width)

    def _panel(self, seat: int, panel: Panel, x: int, y: int, bottom: int) -> None:
        """Shows as many rows as fit above `bottom`."""
        middle, right = y + _LINE // 2, x + _SIDE
        self._box(x, y, 26, _LINE, seat_colour(seat))
        self._write(x + 13, middle, str(seat + 1), font(14), seat_ink(seat), 26, "mm")
        known = self._may_see(panel.seats)
        score = "?" if not known else "" if panel.score is None else str(panel.score)
        taken = self._write(right, middle, score, font(16), "ink", 120, "rm")
        x += 34
        self._write(x, middle, self._show.names[seat], font(15), "ink", right - x - taken - 8)
        y += _LINE
        if panel.health and known:
            health, most = panel.health
            self._box(x, y, right - x, 4, "line")
            if width := round((right - x) * min(1, max(0, health / max(1, most)))):
                self._box(x, y, width, 4, seat_colour(seat))
        y += 10
        for row in panel.rows:
            if row.chips and self._may_see(row.seats):
                y = self._row(row, x, y, right, bottom - 4)

    def _row(self, row: Row, left: int, y: int, right: int, bottom: int) -> int:
        small = font(11)
        if y + 18 > bottom:
            return y
        x = left + self._write(left, y + 9, row.label, small, "muted", 100) + 6
        for chip in row.chips:
            width = min(right - left, round(small.getlength(chip.text)) + 10)
            if x + width > right:
                if y + _LINE + 18 > bottom:
                    self._write(x, y + 9, "...", small, "muted", 20)
                    break
                x, y = left, y + _LINE
            fill, ink = _CHIPS[chip.look]
            self._box(x, y, width, 18, fill)
            self._write(x + 5, y + 9, chip.text, small, ink, width - 8)
            x += width + 3
        return y + _LINE

    def _may_see(self, seats: tuple[int, ...] | None) -> bool:
        return seats is None or self._seat is None or self._seat in seats

    def _box(self, x: int, y: int, width: int, height: int, fill: Colour) -> None:
        self._draw.rounded_rectangle((x, y, x + width - 1, y + height - 1), 3, self.colours[fill])

    def _write(
        self,
        x: int,
        y: int,
        text: str,
        face: ImageFont.FreeTypeFont,
        colour: Colour,
        room: int,
        anchor: str = "lm",
    ) -> int:
        """Shortens the text to `room` pixels, and returns the width that it took."""
        shown = text = text[: max(0, room)]  # no letter is narrower than a pixel
        while text and face.getlength(shown) > room:
            text = text[:-1]
            shown = text + "..."
        self._draw.text((x, y), shown, self.colours[colour], face, anchor)
        return round(face.getlength(shown))
