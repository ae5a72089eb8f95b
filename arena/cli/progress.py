"""Shows the progress of a match or a tournament on standard error."""

import contextlib
import datetime
import sys
from collections.abc import Callable, Iterator
from time import monotonic
from typing import TYPE_CHECKING

from arena.core.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress, ProgressColumn, TaskID

_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 30


@contextlib.contextmanager
def _open_bar(
    *columns: "ProgressColumn", total: int, auto_refresh: bool = True
) -> Iterator[tuple["Progress", "TaskID"]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress

    bar = Progress(
        BarColumn(),
        *columns,
        console=Console(file=sys.stderr),
        auto_refresh=auto_refresh,
        refresh_per_second=2,
        transient=True,
    )
    task = bar.add_task("", total=total)
    with bar:
        bar.console.show_cursor()  # Otherwise it stays hidden if the arena is killed.
        yield bar, task


@contextlib.contextmanager
def progress_bar(rounds: int) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each round. The bar appears only in a terminal."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.progress import TextColumn, TimeRemainingColumn

    columns = TextColumn("round {task.completed} of {task.total}"), TimeRemainingColumn()
    redraw_at = 0.0

    def advance(number: int) -> None:
        nonlocal redraw_at
        if monotonic() >= redraw_at:
            redraw_at = monotonic() + _REDRAW_SECONDS
            bar.update(task, completed=number, refresh=True)

    with _open_bar(*columns, auto_refresh=False, total=rounds) as (bar, task):
        yield advance


class Meter(contextlib.ExitStack):
    """Shows a bar in a terminal. Otherwise it prints a line from time to time."""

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
            from rich.progress import TextColumn

            text = TextColumn("{task.description}", markup=False)
            self._bar, self._task = self.enter_context(_open_bar(text, total=matches))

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
        if self._played:  # Stored matches took no time, so the estimate leaves them out.
            seconds = (now - self._began) / self._played * (total - done)
            line += f", {datetime.timedelta(seconds=round(seconds))} left"
        if self._bar:
            self._bar.update(self._task, description=line, completed=done, total=total)
        elif now - self._logged >= _LOG_SECONDS:
            self._logged = now
            print(line, file=sys.stderr)
