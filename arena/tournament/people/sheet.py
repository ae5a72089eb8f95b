"""A table of text cells, which can be written back with some numbers in it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

Place = tuple[int, int]  # row and column, counted from 0


class Sheet(NamedTuple):
    rows: list[list[str]]  # rows may differ in length
    separator: str  # empty for a workbook
    # Returns the whole file with these cells replaced. A workbook takes only decimal points.
    with_numbers: Callable[[Mapping[Place, str]], bytes]
    title: str = ""  # of a workbook's sheet

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""
