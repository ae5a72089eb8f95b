"""The interface through which `arena.rl` sees requests as arrays and answers with numbers."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float32]
Parts = Mapping[str, Array]


class Encoding(ABC):
    """One seat in one match. It is shown that seat's requests and never the state.

    An answer is put together from several actions, since whole answers are too many to number.
    """

    request_type: ClassVar[Any]
    shapes: ClassVar[Mapping[str, tuple[int, ...]]]
    """The shape of each part of an observation. It is the same for every map and setting."""
    actions: ClassVar[int]

    @abstractmethod
    def begin(self, request: Any) -> None:
        """Start on the answer to the seat's next request."""

    @abstractmethod
    def legal(self) -> Collection[int]:
        """The actions that may come next. There are none once the answer is complete."""

    @abstractmethod
    def observe(self, parts: Parts) -> None:
        """Fill in arrays of zeros before an action. The values are then clipped to -1..1."""

    @abstractmethod
    def take(self, action: int) -> None:
        """Add a legal action to the answer."""

    @abstractmethod
    def answer(self) -> Any: ...


def paste(window: Array, planes: Array, row: int, column: int) -> None:
    """Copy `planes` into a square window that is centred on (row, column), as far as they fit."""
    side = window.shape[-1]
    top, left = row - side // 2, column - side // 2
    piece = planes[:, max(top, 0) : max(top + side, 0), max(left, 0) : max(left + side, 0)]
    count, height, width = piece.shape
    down, right = max(-top, 0), max(-left, 0)
    window[:count, down : down + height, right : right + width] = piece


def mark(plane: Array, rows: int, columns: int, value: float = 1) -> None:
    """Set the cell at this offset from the middle of a square plane, if it is inside."""
    reach = len(plane) // 2
    if abs(rows) <= reach and abs(columns) <= reach:
        plane[reach + rows, reach + columns] = value


def letter_planes(rows: Collection[str], letters: str) -> Array:
    """Returns a plane for each letter, with 1 in the cells that hold the letter."""
    grid = np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), -1)
    wanted = np.frombuffer(letters.encode(), np.uint8)
    return np.equal(grid, wanted[:, None, None]).astype(np.float32)
