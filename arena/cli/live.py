"""What is shown while a match runs, all on standard error."""

import contextlib
import os
import sys
from collections.abc import Iterator
from time import monotonic
from typing import TYPE_CHECKING, Self

from arena.api.seating import Seating
from arena.core.player import Reply
from arena.core.replay import Header
from arena.core.runner import Step, Watcher

if TYPE_CHECKING:
    from arena.viewer.terminal import Screen

_REDRAW_SECONDS = 0.1


@contextlib.contextmanager
def guarded_stdout() -> Iterator[None]:
    """Standard output is for the result, whatever a browser or a bot's children print."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


class Live:
    def __init__(
        self, rounds: int, show_output: bool, in_process: bool, board: bool, framerate: float | None
    ) -> None:
        self._board = board
        self._framerate = framerate
        self._screen: Screen | None = None
        self._rounds = rounds
        self._show_output = show_output
        self._bar = None
        self._redraw_at = 0.0
        self.printers: set[int] = set()  # the seats that printed something
        # A bar would get in the way of printed output, and of a debugger's prompt.
        if sys.stderr.isatty() and not (show_output or in_process or board):
            from rich import progress
            from rich.console import Console

            self._bar = progress.Progress(
                progress.BarColumn(),
                progress.TextColumn("round {task.completed} of {task.total}"),
                progress.TimeRemainingColumn(),
                console=Console(file=sys.stderr),
                auto_refresh=False,
                transient=True,
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._screen:
            self._screen.close()
        if self._bar:
            self._bar.stop()

    def watchers(self, seating: Seating, header: Header) -> list[Watcher]:
        self._header = header
        self._seating = seating
        if self._bar:
            self._task = self._bar.add_task("", total=self._rounds)
            self._bar.start()
            self._bar.console.show_cursor()  # a killed arena could not bring it back
        return [self._watch]

    def _watch(self, step: Step) -> None:
        if self._board and not self._screen:
            self._screen = self._open_screen()  # only now have all bots told their names
        for reply in step.replies:
            if reply.output:
                self.printers.add(reply.seat)
            if self._show_output and (reply.output or reply.faults):
                self._show(step.round, reply)
        if self._screen:
            self._screen(step)
        if self._bar and monotonic() >= self._redraw_at:
            self._redraw_at = monotonic() + _REDRAW_SECONDS
            self._bar.update(self._task, completed=step.round, refresh=True)

    def _open_screen(self) -> "Screen":
        from rich.console import Console

        from arena.viewer.show import Show
        from arena.viewer.terminal import Screen

        console = Console(file=sys.stderr, width=None if sys.stderr.isatty() else 1000)
        return Screen(Show(self._header, self._seating.names()), console, self._framerate)

    def _show(self, number: int, reply: Reply) -> None:
        lines = reply.output.splitlines()
        for fault in reply.faults:
            lines += [f"{fault.kind}: {fault.cause}", *fault.detail.splitlines()]
        label = f"[{self._seating.names()[reply.seat]}, round {number}]"
        write = self._screen.say if self._screen else sys.stderr.write
        write("".join(f"{label} {line}\n" for line in lines))
