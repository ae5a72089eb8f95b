"""Shows the progress, the board or the bots' output on standard error during a match."""

import contextlib
import sys
from typing import TYPE_CHECKING

from arena.api.seating import Seating
from arena.cli.progress import progress_bar
from arena.core.player import Reply
from arena.core.replay.file_format import Header
from arena.core.runner import Step, Watcher

if TYPE_CHECKING:
    from arena.viewer.terminal import TerminalView


class LiveOutput(contextlib.ExitStack):
    def __init__(
        self, rounds: int, show_output: bool, in_process: bool, board: bool, framerate: float | None
    ) -> None:
        super().__init__()
        self._rounds = rounds
        self._show_output = show_output
        self._wants_board = board
        # A bar would get in the way of printed output, and of a debugger's prompt.
        self._wants_bar = not (show_output or in_process or board)
        self._framerate = framerate
        self._view: TerminalView | None = None
        self.seats_with_output: set[int] = set()  # the seats that printed something

    def watchers(self, seating: Seating, header: Header) -> list[Watcher]:
        self._seating = seating
        self._header = header
        if not self._wants_bar:
            return [self._on_step]
        advance = self.enter_context(progress_bar(self._rounds))
        return [self._on_step, lambda step: advance(step.round)]

    def _on_step(self, step: Step) -> None:
        if self._wants_board and not self._view:
            self._view = self._open_view()  # The bots' names are not known earlier.
            self.callback(self._view.close)
        for reply in step.replies:
            if reply.output:
                self.seats_with_output.add(reply.seat)
            if self._show_output and (reply.output or reply.faults):
                self._print_output(step.round, reply)
        if self._view:
            self._view(step)

    def _open_view(self) -> "TerminalView":
        from rich.console import Console

        from arena.viewer.scene_builder import SceneBuilder
        from arena.viewer.terminal import TerminalView

        console = Console(file=sys.stderr, width=None if sys.stderr.isatty() else 1000)
        builder = SceneBuilder(self._header, self._seating.names())
        return TerminalView(builder, console, self._framerate)

    def _print_output(self, number: int, reply: Reply) -> None:
        lines = reply.output.splitlines()
        for fault in reply.faults:
            lines += [f"{fault.kind}: {fault.cause}", *fault.detail.splitlines()]
        label = f"[{self._seating.names()[reply.seat]}, round {number}]"
        write = self._view.say if self._view else sys.stderr.write
        write("".join(f"{label} {line}\n" for line in lines))
