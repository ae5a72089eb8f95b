"""What a section is given: the user's options, a scratch folder, and the way to repeat."""

import dataclasses
import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

GAMES = {"robotrace": "Robot Race", "skyport": "Skyport", "roborally": "RoboRally"}


@dataclasses.dataclass(frozen=True)
class Bench:
    scratch: Path
    size: float = 1
    repeats: int = 5
    games: Sequence[str] = tuple(GAMES)
    peers: str = sys.executable
    original: str | None = None
    stock_bots: Sequence[Path] = ()
    duel: Sequence[str] = ()
    config: Path | None = None
    in_process: bool = False

    def sized(self, count: int, least: int = 1) -> int:
        return max(least, math.ceil(count * self.size))

    def medians(self, *trials: Callable[[], float], is_slow: bool = False) -> list[float]:
        """The trials take turns, so that a busy moment slows a figure and its reference alike."""
        repeats = (self.repeats + 1) // 2 if is_slow else self.repeats
        runs = [[trial() for trial in trials] for _ in range(repeats)]
        return [median(column) for column in zip(*runs, strict=True)]
