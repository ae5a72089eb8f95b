"""Reads CSV, and remembers where each cell is. The `csv` module would not keep the quoting."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from arena.core.errors import InputError
from arena.core.files.text_reader import checked_text, decode_exactly, plain
from arena.tournament.people.sheet import Place, Sheet

_SEPARATORS = ",;\t|"
_LINE_END = re.compile(r"\r*\n|\r|\Z")


def csv_sheets(data: bytes, path: Path) -> Iterator[Sheet]:
    """One reading for each separator. The headings show which of them is right."""
    checked_text(data, path)
    try:
        text, encode = decode_exactly(data)
    except UnicodeError:
        raise InputError("is damaged or incomplete. Save it again.", path) from None
    for separator in [one for one in _SEPARATORS if one in text] or ",":
        cells = list(_cells(text, separator))

        def with_numbers(
            numbers: Mapping[Place, str],
            cells: list[list[re.Match[str]]] = cells,
            separator: str = separator,
        ) -> bytes:
            return encode(_replaced(text, cells, separator, numbers))

        yield Sheet([[_value(cell) for cell in row] for row in cells], separator, with_numbers)


def _cells(text: str, separator: str) -> Iterator[list[re.Match[str]]]:
    end = f"{re.escape(separator)}\r\n"
    pattern = re.compile(f' *"(?P<quoted>(?:[^"]|"")*+)" *(?![^{end}])|[^{end}]*')
    position = int(text.startswith("\ufeff"))
    row = []
    while cell := pattern.match(text, position):
        row.append(cell)
        position = cell.end() + 1
        if line_end := _LINE_END.match(text, cell.end()):
            yield row
            row, position = [], line_end.end()
            if position == len(text):
                return


def _value(cell: re.Match[str]) -> str:
    value = cell[0] if cell["quoted"] is None else cell["quoted"].replace('""', '"')
    return " ".join(plain(value.encode(errors="replace").decode()).split())


def _replaced(
    text: str, cells: list[list[re.Match[str]]], separator: str, numbers: Mapping[Place, str]
) -> str:
    parts, position = [], 0
    for (row, column), number in sorted(numbers.items()):
        cell = cells[row][min(column, len(cells[row]) - 1)]
        missing = max(0, column + 1 - len(cells[row]))  # people leave out empty cells at the end
        is_quoted = separator in number or (not missing and cell["quoted"] is not None)
        parts.append(text[position : cell.end() if missing else cell.start()])
        parts.append(separator * missing + (f'"{number}"' if is_quoted else number))
        position = cell.end()
    return "".join(parts) + text[position:]
