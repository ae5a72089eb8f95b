"""Shows a running match in a terminal."""

import time
from collections.abc import Sequence

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.style import Style
from rich.table import Table
from rich.text import Text

from arena.core.drawing.artist import TerminalCell
from arena.core.drawing.shapes import seat_colour, seat_ink
from arena.core.runner import Step
from arena.core.text import printable
from arena.viewer.palette import palette
from arena.viewer.scene_builder import SceneBuilder


class TerminalView:
    """A watcher that redraws the board in place, and slows the match down to `framerate`.

    Into a file or a pipe it writes one board after the other, without waiting.
    """

    def __init__(
        self, builder: SceneBuilder, console: Console, framerate: float | None = None
    ) -> None:
        self._builder = builder
        self._console = console
        self._colours = palette("dark", len(builder.names))
        self._frame_seconds = 1 / (framerate or builder.artist.pace)
        self._next_frame_at = 0.0
        self._live = None
        if console.is_terminal and not console.is_dumb_terminal:
            self._live = Live(
                console=console, auto_refresh=False, redirect_stdout=False, redirect_stderr=False
            )
            self._live.start()
            console.show_cursor()  # Otherwise it stays hidden if the arena is killed.

    def __call__(self, step: Step) -> None:
        self._builder.add(step)
        picture = self._picture(step.round)
        if self._live:
            time.sleep(max(0, self._next_frame_at - time.monotonic()))
            self._next_frame_at = time.monotonic() + self._frame_seconds
            self._live.update(picture, refresh=True)
        else:
            with self._console.capture() as captured:
                self._console.print(picture, "")
            lines = captured.get().splitlines()
            self._console.file.write("".join(f"{line.rstrip()}\n" for line in lines))

    def say(self, text: str) -> None:
        """Prints the text above the board."""
        self._console.print(Text(text), end="", soft_wrap=True)

    def close(self) -> None:
        if self._live:
            self._live.stop()

    def _picture(self, round_number: int) -> RenderableType:
        lines = [self._line(cells) for cells in self._builder.artist.sketch()]
        board = Text("\n", no_wrap=True, overflow="crop").join(lines)
        scores = self._scoreboard()
        title = f"Round {round_number}" if round_number else "Set-up"
        width = max((line.cell_len for line in lines), default=0)
        columns, rows = self._console.size
        fits_beside = width + 3 + self._console.measure(scores).maximum <= columns
        heights = len(lines), scores.row_count
        height = 1 + (max(heights) if fits_beside else sum(heights))
        if self._live and (width > columns or height > rows):
            title += f" (enlarge the window to {max(width, columns)} x {max(height, rows)})"
        if not fits_beside:
            return Group(Text(title, "bold"), scores, board)
        both = Table.grid(padding=(0, 3))
        both.add_row(board, scores)
        return Group(Text(title, "bold"), both)

    def _scoreboard(self) -> Table:
        table = Table.grid(padding=(0, 1))
        for justify in ("right", "left", "left", "left"):
            table.add_column(justify=justify, no_wrap=True, max_width=24)
        for seat, panel in enumerate(self._builder.artist.still().panels):
            table.add_row(
                self._line([TerminalCell(f" {seat + 1} ", seat_ink(seat), seat_colour(seat))]),
                Text(self._builder.names[seat]),
                Text("" if panel.score is None else f"{self._builder.score_name} {panel.score}"),
                Text("health {}/{}".format(*panel.health) if panel.health else ""),
            )
        return table

    def _line(self, cells: Sequence[TerminalCell]) -> Text:
        line = Text()
        for text, colour, ground in cells:
            # Ordinary text keeps the terminal's colour, as its background may be light or dark.
            ink = self._colours[colour] if ground or colour != "ink" else None
            line.append(printable(text), Style(color=ink, bgcolor=ground and self._colours[ground]))
        return line
