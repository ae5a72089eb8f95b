"""A figure with its reference, as a row of a Markdown table."""

from typing import NamedTuple

_COLUMNS = {"What": 66, "Measured": 10, "Reference": 30, "Ratio": 12}
_PER_SECOND = {"s": 1, "ms": 1e3, "µs": 1e6}
_BYTES = {"KB": 1e3, "MB": 1e6}


class Reference(NamedTuple):
    name: str
    value: float  # in the figure's unit


class Figure(NamedTuple):
    """Times are given in seconds and sizes in bytes, whichever `unit` shows them."""

    what: str
    value: float
    unit: str = ""
    reference: Reference | None = None
    as_speedup: bool = False  # the ratio is shown the other way round

    def __str__(self) -> str:
        reference = ratio = ""
        if self.reference:
            reference = f"{self.reference.name}: {self._amount(self.reference.value)}"
            times = self.value / self.reference.value
            ratio = f"{_digits(1 / times)}x faster" if self.as_speedup else f"{_digits(times)}x"
        return _row(self.what, self._amount(self.value), reference, ratio)

    def _amount(self, value: float) -> str:
        shown = value * _PER_SECOND.get(self.unit, 1) / _BYTES.get(self.unit, 1)
        space = "" if self.unit in ("", "%", "/s") else " "
        return f"{_digits(shown)}{space}{self.unit}"


class Unmeasured(NamedTuple):
    """A row that needs something that is not here."""

    what: str
    remedy: str

    def __str__(self) -> str:
        return _row(self.what, "", f"not measured: {self.remedy}", "")


Row = Figure | Unmeasured


def table_head() -> str:
    return f"{_row(*_COLUMNS)}\n{_row(*('-' * width for width in _COLUMNS.values()))}"


def heading(title: str) -> str:
    return _row(f"**{title}**", "", "", "")


def _row(*cells: str) -> str:
    padded = map(str.ljust, cells, _COLUMNS.values())
    return f"| {' | '.join(padded)} |"


def _digits(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
