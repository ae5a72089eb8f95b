"""How far a match or a tournament has come, on standard error. Only a terminal needs rich."""

import contextlib
import datetime
import sys
from collections.abc import Callable, Iterator
from time import monotonic
from typing import TYPE_CHECKING

from arena.core.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 30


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


class Meter(contextlib.ExitStack):
    """A bar for a terminal, and a line now and then for a log."""

    def __init__(self) -> None:
        super().__init__()
        self.fresh = 0  # matches played by this run
        self._bar: Progress | None = None

    def begin(self, contest: str, matches: int) -> None:
        self._contest, self._planned = printable(contest), matches
        self._found = self._played = 0
        self._began = self._logged = monotonic()
        print(f"{self._contest}: {matches:,} matches", file=sys.stderr)
        if sys.stderr.isatty() and not self._bar:
            from rich import progress
            from rich.console import Console

            self._bar = progress.Progress(
                progress.BarColumn(),
                progress.TextColumn("{task.description}", markup=False),
                console=Console(file=sys.stderr),
                refresh_per_second=2,
                transient=True,
            )
            self._task = self._bar.add_task("")
            self.enter_context(self._bar)
            self._bar.console.show_cursor()  # a killed arena could not bring it back

    def found(self, matches: int) -> None:
        self._found += matches
        self._show()

    def played(self) -> None:
        self._played += 1
        self.fresh += 1
        self._show()

    def _show(self) -> None:
        now, done = monotonic(), self._found + self._played
        total = max(done, self._planned)
        line = f"{self._contest}: {done:,} of {total:,} matches"
        if self._played:  # stored matches took no time, and would flatter the pace
            seconds = (now - self._began) / self._played * (total - done)
            line += f", {datetime.timedelta(seconds=round(seconds))} left"
        if self._bar:
            self._bar.update(self._task, description=line, completed=done, total=total)
        elif now - self._logged >= _LOG_SECONDS:
            self._logged = now
            print(line, file=sys.stderr)
