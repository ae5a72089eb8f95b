"""Helpers for text. Text from bots is made safe, so that it cannot control a terminal."""

import re
import unicodedata

_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
# Control characters but tab and newline, line separators, direction overrides, lone surrogates.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Remove colour codes, and show every other control character as an escape sequence."""
    text = _COLOURS.sub("", text.replace("\r\n", "\n"))
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def one_line(text: str, limit: int) -> str:
    line = " ".join(printable(text).split())
    return line if len(line) <= limit else line[: limit - 3] + "..."


def last_lines(text: str, limit: int) -> str:
    """The end of a text, which in a traceback is the part that matters."""
    text = printable(text).strip("\n")
    return text if len(text) <= limit else "..." + text[3 - limit :]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def normalised_key(key: str) -> str:
    """Gives the same result for `gold_per_round`, `goldPerRound` and `gold-per-round`."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", key)).lower()
