"""What is shown while a match runs, all on standard error."""

import os
import sys
from time import monotonic
from typing import Self

from arena.api.seating import Seating
from arena.core.player import Reply
from arena.core.runner import Step, Watcher

_REDRAW_SECONDS = 0.1


class Live:
    def __init__(self, rounds: int, show_output: bool, in_process: bool) -> None:
        self._rounds = rounds
        self._show_output = show_output
        self._bar = None
        self._redraw_at = 0.0
        self.printers: set[int] = set()  # the seats that printed something
        # A bar would get in the way of printed output, and of a debugger's prompt.
        if sys.stderr.isatty() and not show_output and not in_process:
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
        # Standard output is for the result, whatever the children of an in-process bot print.
        self._stdout = os.dup(1)
        os.dup2(2, 1)
        return self

    def __exit__(self, *_: object) -> None:
        os.dup2(self._stdout, 1)
        os.close(self._stdout)
        if self._bar:
            self._bar.stop()

    def watchers(self, seating: Seating) -> list[Watcher]:
        self._seating = seating
        if self._bar:
            self._task = self._bar.add_task("", total=self._rounds)
            self._bar.start()
            self._bar.console.show_cursor()  # a killed arena could not bring it back
        return [self._watch]

    def _watch(self, step: Step) -> None:
        for reply in step.replies:
            if reply.output:
                self.printers.add(reply.seat)
            if self._show_output and (reply.output or reply.faults):
                self._show(step.round, reply)
        if self._bar and monotonic() >= self._redraw_at:
            self._redraw_at = monotonic() + _REDRAW_SECONDS
            self._bar.update(self._task, completed=step.round, refresh=True)

    def _show(self, number: int, reply: Reply) -> None:
        lines = reply.output.splitlines()
        for fault in reply.faults:
            lines += [f"{fault.kind}: {fault.cause}", *fault.detail.splitlines()]
        label = f"[{self._seating.names()[reply.seat]}, round {number}]"
        sys.stderr.write("".join(f"{label} {line}\n" for line in lines))
