"""Turns a Jupyter notebook into the text of a Python file."""

import ast
import json
import re
import warnings

from arena.core.errors import InputError

# After these cell magics, the rest of the cell is still Python.
_PYTHON_CELLS = re.compile(r"%%(time|timeit|capture|prun|writefile|file|python3?)\b")
_MAGIC = re.compile(
    r"^([ \t]*)(?:(?:\w+ *= *)?(?:%[A-Za-z]|!(?!=)).*|\?{1,2}[\w.]+|[\w.]+\?{1,2})$", re.MULTILINE
)


def notebook_code(name: str, data: bytes) -> bytes:
    """The code cells, without the commands that only Jupyter understands."""
    try:
        cells = [cell for cell in json.loads(data)["cells"] if cell["cell_type"] == "code"]
        return "\n\n".join(_python("".join(cell["source"])) for cell in cells).encode() + b"\n"
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{name} is not a readable notebook. Save it again.") from None


def _python(cell: str) -> str:
    cell = cell.replace("\r\n", "\n").strip("\n")
    if cell.startswith("%%"):
        cell = cell.partition("\n")[2] if _PYTHON_CELLS.match(cell) else ""
    # A line of Python may start with `%` too, so only lines that Python rejects are replaced.
    lines = cell.split("\n")
    for _ in range(min(len(lines), 100)):
        number = _line_with_error("\n".join(lines))
        if not (0 < number <= len(lines) and (magic := _MAGIC.match(lines[number - 1]))):
            break
        lines[number - 1] = f"{magic[1]}pass"
    return "\n".join(lines)


def _line_with_error(code: str) -> int:
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(code)
    except SyntaxError as error:
        return error.lineno or 0
    except MemoryError:  # the code is nested too deeply; loading it will say so
        return 0
    return 0
