"""A figure with its reference and its target, as a row of a Markdown table."""

from typing import NamedTuple

_COLUMNS = {"What": 66, "Measured": 10, "Reference": 30, "Ratio": 12, "Target": 27}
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
    at_most: float | None = None
    at_least: float | None = None
    times_at_most: float | None = None  # these three bound the ratio to the reference
    times_at_least: float | None = None
    times_faster: float | None = None

    @property
    def missed(self) -> bool:
        return not self._target()[1]

    def __str__(self) -> str:
        reference = ratio = ""
        if self.reference:
            reference = f"{self.reference.name}: {self._amount(self.reference.value)}"
            faster = f"{_digits(1 / self._ratio)}x faster"
            ratio = faster if self.times_faster else f"{_digits(self._ratio)}x"
        target, is_met = self._target()
        verdict = target and f"{target}: {'met' if is_met else 'MISSED'}"
        return _row(self.what, self._amount(self.value), reference, ratio, verdict)

    @property
    def _ratio(self) -> float:
        assert self.reference
        return self.value / self.reference.value

    def _target(self) -> tuple[str, bool]:
        """In words, and whether it is met."""
        if self.at_most is not None:
            return f"at most {self._amount(self.at_most)}", self.value <= self.at_most
        if self.at_least is not None:
            return f"at least {self._amount(self.at_least)}", self.value >= self.at_least
        if bound := self.times_at_most:
            return f"at most {_digits(bound)}x", self._ratio <= bound
        if bound := self.times_at_least:
            return f"at least {_digits(bound)}x", self._ratio >= bound
        if bound := self.times_faster:
            return f"at least {_digits(bound)}x", 1 / self._ratio >= bound
        return "", True

    def _amount(self, value: float) -> str:
        shown = value * _PER_SECOND.get(self.unit, 1) / _BYTES.get(self.unit, 1)
        space = "" if self.unit in ("", "%", "/s") else " "
        return f"{_digits(shown)}{space}{self.unit}"


class Unmeasured(NamedTuple):
    """A row that needs something that is not here. It is neither met nor missed."""

    what: str
    remedy: str

    def __str__(self) -> str:
        return _row(self.what, "", "", "", f"not measured: {self.remedy}")


Row = Figure | Unmeasured


def table_head() -> str:
    return f"{_row(*_COLUMNS)}\n{_row(*('-' * width for width in _COLUMNS.values()))}"


def heading(title: str) -> str:
    return _row(f"**{title}**", "", "", "", "")


def _row(*cells: str) -> str:
    padded = map(str.ljust, cells, _COLUMNS.values())
    return f"| {' | '.join(padded)} |"


def _digits(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
