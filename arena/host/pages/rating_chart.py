"""Where the marks go in the chart of a team's rating by version."""

from collections.abc import Sequence
from typing import NamedTuple

from arena.host.records import Upload
from arena.tournament.records import Rating
from arena.tournament.reports.summary import Axis

_POINTS = 10  # more would not be readable on a phone
_LABEL_GAP = 0.09  # as a share of the chart's height


class NumberedUpload(NamedTuple):
    number: int  # a team's first upload for a game is version 1
    upload: Upload
    rating: Rating | None


class Point(NamedTuple):
    x: str
    version: NumberedUpload


class RatingChart:
    """All positions are percentages, so the chart fits any width and its text keeps its size."""

    def __init__(self, versions: Sequence[NumberedUpload], references: Sequence[Rating]) -> None:
        """`versions` are newest first, and `references` best first."""
        rated = [one for one in versions if one.rating][:_POINTS][::-1]
        self.points = [Point(f"{(n + 0.5) / len(rated):.1%}", one) for n, one in enumerate(rated)]
        self._axis = Axis([*(one.rating for one in rated if one.rating), *references])
        self.ticks = self._axis.ticks
        self.references: list[Rating] = []  # without those whose label would cover another
        for one in references:
            above = self.references[-1:]
            if not above or self._top(one.rating) - self._top(above[0].rating) > _LABEL_GAP:
                self.references.append(one)

    def y(self, rating: float) -> str:
        return f"{self._top(rating):.1%}"

    def _top(self, rating: float) -> float:
        return 1 - self._axis.share(rating)
