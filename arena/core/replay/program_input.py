"""What a game needs to rebuild the input that a program got in a recorded match."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from arena.core.bots.kinds import Program
from arena.core.replay.verification import SeatStep
from arena.core.results import distinct

STREAM = "input.txt"


class ProgramSeat(NamedTuple):
    seat: int
    program: Program | None  # if it is on this machine
    first_names: list[str]  # of all seats, before set-up
    final_names: list[str]  # as in the result
    settings: Any

    @property
    def rivals(self) -> list[str]:
        """The names of the other seats, as the program was told them."""
        return [name for seat, name in enumerate(distinct(self.first_names)) if seat != self.seat]


Transcriber = Callable[[ProgramSeat, Iterable[SeatStep]], Iterator[tuple[str, bytes]]]
"""Yields file names and their bytes. The parts of one file follow each other."""
