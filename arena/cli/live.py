"""What is shown while a match runs, all on standard error."""

import contextlib
import sys
from typing import TYPE_CHECKING

from arena.api.seating import Seating
from arena.cli.progress import progress_bar
from arena.core.player import Reply
from arena.core.replay.file_format import Header
from arena.core.runner import Step, Watcher

if TYPE_CHECKING:
    from arena.viewer.terminal import Screen


class Live(contextlib.ExitStack):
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
        self._screen: Screen | None = None
        self.printers: set[int] = set()  # the seats that printed something

    def watchers(self, seating: Seating, header: Header) -> list[Watcher]:
        self._seating = seating
        self._header = header
        if not self._wants_bar:
            return [self._watch]
        advance = self.enter_context(progress_bar(self._rounds))
        return [self._watch, lambda step: advance(step.round)]

    def _watch(self, step: Step) -> None:
        if self._wants_board and not self._screen:
            self._screen = self._open_screen()  # only now have all bots told their names
            self.callback(self._screen.close)
        for reply in step.replies:
            if reply.output:
                self.printers.add(reply.seat)
            if self._show_output and (reply.output or reply.faults):
                self._show(step.round, reply)
        if self._screen:
            self._screen(step)

    def _open_screen(self) -> "Screen":
        from rich.console import Console

        from arena.viewer.scene_builder import SceneBuilder
        from arena.viewer.terminal import Screen

        console = Console(file=sys.stderr, width=None if sys.stderr.isatty() else 1000)
        return Screen(SceneBuilder(self._header, self._seating.names()), console, self._framerate)

    def _show(self, number: int, reply: Reply) -> None:
        lines = reply.output.splitlines()
        for fault in reply.faults:
            lines += [f"{fault.kind}: {fault.cause}", *fault.detail.splitlines()]
        label = f"[{self._seating.names()[reply.seat]}, round {number}]"
        write = self._screen.say if self._screen else sys.stderr.write
        write("".join(f"{label} {line}\n" for line in lines))
