"""Builds and splits messages. A message is one line of parts, with `|` between them."""

import re
from collections.abc import Iterable

from arena.core.text import printable

_INTEGER = re.compile(r"[+-]?[0-9]{1,19}")


def split(data: bytes) -> list[str]:
    """Return the parts, trimmed and made printable. A line of only `|` has no parts."""
    text = data.decode(errors="replace").removeprefix("\ufeff")
    if text and not (text := text.rstrip("|")):
        return []
    parts = [part.strip() for part in text.split("|")]
    return parts if text.isprintable() else [printable(part) for part in parts]


def line(*parts: object) -> bytes:
    return f"{' | '.join(map(format_value, parts))}\n".encode()


def list_line(items: Iterable[object], *parts: object) -> bytes:
    """Build a line whose last parts are a list. The `|` before the list stays if it is empty."""
    return line(*parts, " | ".join(map(format_value, items)))


def format_value(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return str(value)


def integer(text: str, bits: int) -> int | None:
    """Return the number if the text is one that fits a Java integer of this size, or else None."""
    if _INTEGER.fullmatch(text) and -(2 ** (bits - 1)) <= int(text) < 2 ** (bits - 1):
        return int(text)
    return None
