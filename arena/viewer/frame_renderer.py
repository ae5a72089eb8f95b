"""Draws one frame of a GIF: a heading, the board, and the scoreboard beside it."""

from functools import partial

from PIL import Image, ImageDraw, ImageFont

from arena.core.drawing.artist import Panel, Row, Scene
from arena.core.drawing.shapes import Colour, seat_colour, seat_ink
from arena.viewer.painter import MONO, font, paint
from arena.viewer.palette import Theme, palette
from arena.viewer.scene_builder import SceneBuilder

_MARGIN = 16
_HEADING_HEIGHT = 52
_SCOREBOARD_WIDTH = 300
_LINE_HEIGHT = 22
_CHIP_COLOURS = {  # fill, text
    "plain": ("floor-alt", "ink"),
    "active": ("gold", "black"),
    "spent": ("paper", "muted"),
    "locked": ("red", "white"),
}


class FrameRenderer:
    """Every picture that it makes has the same size."""

    def __init__(self, builder: SceneBuilder, theme: Theme, seat: int | None, pixels: int) -> None:
        self._builder = builder
        self._paint = partial(paint, theme=theme, seat=seat, pixels=pixels)
        self._seat = seat
        self._most_rows = 0
        self.colours = palette(theme, len(builder.names))
        size = builder.artist.size if all(builder.artist.size) else (4, 3)
        self._width, height = (round(length * pixels / max(size)) for length in size)
        self._height = max(height, len(builder.names) * (_LINE_HEIGHT + 6))

    def picture(self, scene: Scene, title: str) -> Image.Image:
        builder, seats = self._builder, len(self._builder.names)
        left = self._width + 2 * _MARGIN
        size = left + _SCOREBOARD_WIDTH + _MARGIN, _HEADING_HEIGHT + self._height + _MARGIN
        image = Image.new("RGB", size, self.colours["paper"])
        self._draw = ImageDraw.Draw(image)
        if all(builder.artist.size):
            board = self._paint(scene, builder.artist.size, seats)
            image.paste(board, (_MARGIN, _HEADING_HEIGHT))
        else:
            self._draw_text_board(scene.text)

        middle = _HEADING_HEIGHT // 2
        x = _MARGIN + self._write(_MARGIN, middle, title, font(20), "ink", size[0]) + _MARGIN
        self._write(x, middle + 1, scene.caption, font(15), "muted", size[0] - x - 130)
        self._write(size[0] - _MARGIN, middle + 1, builder.score_name, font(12), "muted", 110, "rm")
        # Panels never shrink, so that the names stay in place from frame to frame.
        self._most_rows = max(self._most_rows, *(len(panel.rows) for panel in scene.panels))
        panel_height = min(self._height // seats, 2 * _LINE_HEIGHT * (1 + self._most_rows))
        for seat, panel in zip(range(seats), scene.panels, strict=True):
            top = _HEADING_HEIGHT + seat * panel_height
            self._draw_panel(seat, panel, left, top, top + panel_height)
        return image

    def _draw_text_board(self, text: str) -> None:
        lines = text.splitlines()
        if len(lines) > (max_lines := self._height // 18):
            lines[max_lines - 1 :] = ["..."]
        for number, line in enumerate(lines):
            y = _HEADING_HEIGHT + 9 + 18 * number
            self._write(_MARGIN, y, line, font(14, MONO), "ink", self._width)

    def _draw_panel(self, seat: int, panel: Panel, x: int, y: int, bottom: int) -> None:
        """Shows as many rows as fit above `bottom`."""
        middle, right = y + _LINE_HEIGHT // 2, x + _SCOREBOARD_WIDTH
        self._draw_box(x, y, 26, _LINE_HEIGHT, seat_colour(seat))
        self._write(x + 13, middle, str(seat + 1), font(14), seat_ink(seat), 26, "mm")
        known = self._may_see(panel.seats)
        score = "?" if not known else "" if panel.score is None else str(panel.score)
        score_width = self._write(right, middle, score, font(16), "ink", 120, "rm")
        x += 34
        name_width = right - x - score_width - 8
        self._write(x, middle, self._builder.names[seat], font(15), "ink", name_width)
        y += _LINE_HEIGHT
        if panel.health and known:
            health, most = panel.health
            self._draw_box(x, y, right - x, 4, "line")
            if width := round((right - x) * min(1, max(0, health / max(1, most)))):
                self._draw_box(x, y, width, 4, seat_colour(seat))
        y += 10
        for row in panel.rows:
            if row.chips and self._may_see(row.seats):
                y = self._draw_row(row, x, y, right, bottom - 4)

    def _draw_row(self, row: Row, left: int, y: int, right: int, bottom: int) -> int:
        small = font(11)
        if y + 18 > bottom:
            return y
        x = left + self._write(left, y + 9, row.label, small, "muted", 100) + 6
        for chip in row.chips:
            width = min(right - left, round(small.getlength(chip.text)) + 10)
            if x + width > right:
                if y + _LINE_HEIGHT + 18 > bottom:
                    self._write(x, y + 9, "...", small, "muted", 20)
                    break
                x, y = left, y + _LINE_HEIGHT
            fill, ink = _CHIP_COLOURS[chip.look]
            self._draw_box(x, y, width, 18, fill)
            self._write(x + 5, y + 9, chip.text, small, ink, width - 8)
            x += width + 3
        return y + _LINE_HEIGHT

    def _may_see(self, seats: tuple[int, ...] | None) -> bool:
        return seats is None or self._seat is None or self._seat in seats

    def _draw_box(self, x: int, y: int, width: int, height: int, fill: Colour) -> None:
        self._draw.rounded_rectangle((x, y, x + width - 1, y + height - 1), 3, self.colours[fill])

    def _write(
        self,
        x: int,
        y: int,
        text: str,
        text_font: ImageFont.FreeTypeFont,
        colour: Colour,
        max_width: int,
        anchor: str = "lm",
    ) -> int:
        """Shortens the text to `max_width` pixels, and returns the width that it took."""
        shown = text = text[: max(0, max_width)]  # no letter is narrower than a pixel
        while text and text_font.getlength(shown) > max_width:
            text = text[:-1]
            shown = text + "..."
        self._draw.text((x, y), shown, self.colours[colour], text_font, anchor)
        return round(text_font.getlength(shown))
