"""What is shown while a match runs, all on standard error."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from time import monotonic
from typing import TYPE_CHECKING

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


@contextlib.contextmanager
def progress_bar(rounds: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with each round. Only a terminal is shown anything."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.TextColumn("round {task.completed} of {task.total}"),
        progress.TimeRemainingColumn(),
        console=Console(file=sys.stderr),
        auto_refresh=False,
        transient=True,
    )
    task = bar.add_task("", total=rounds)
    redraw_at = 0.0

    def advance(number: int) -> None:
        nonlocal redraw_at
        if monotonic() >= redraw_at:
            redraw_at = monotonic() + _REDRAW_SECONDS
            bar.update(task, completed=number, refresh=True)

    with bar:
        bar.console.show_cursor()  # a killed arena could not bring it back
        yield advance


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
