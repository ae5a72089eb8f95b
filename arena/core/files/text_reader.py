"""The one reader for text that people and their programs save."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from arena.core import limits
from arena.core.errors import InputError
from arena.core.text import one_line, printable

# The byte order mark of UTF-32 begins with that of UTF-16, so it must be tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile(r"(?<!\r)\r*\n|\r")  # the look-behind avoids quadratic time on many \r
_ODD_BLANKS = re.compile("[\xa0\u2007\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\x1a]")
_UNREADABLE = re.compile("\ufffd")
# Another alphabet, read as Windows-1252, gives more non-ASCII characters in a row than a
# Western word has. In Japanese kana, such characters alternate with ASCII.
_GARBLED = re.compile(r"\ufffd|[^\x00-\x7f\u2026]{4}|(?:[\u0192\u201a].){3}")


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> str:
    return checked_text(read_bytes(path, limit), path)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", path) from None
    if len(data) > limit:
        raise InputError(f"is larger than the limit of {limit // limits.KB:,} KB.", path)
    return data


def checked_text(data: bytes, path: Path) -> str:
    """Decodes the content of the file `path`, and refuses what is not text."""
    text = decode(data)
    if "\0" in text or text.startswith("{\\rtf"):
        raise InputError("is not a text file. Save it as plain text.", path)
    if not text.isascii():
        _warn_if_garbled(data, text, path)
    return text


def _warn_if_garbled(data: bytes, text: str, path: Path) -> None:
    """A wrong encoding can only damage names and comments unnoticed, so the file is still used."""
    is_guess = _encoding(data) == "cp1252"
    if found := (_GARBLED if is_guess else _UNREADABLE).search(text):
        import logging

        number = text.count("\n", 0, found.start()) + 1
        shown = one_line(text.split("\n")[number - 1], 60)
        message = "%s, line %d: '%s' may be misread. Save the file as UTF-8."
        logging.getLogger("arena").warning(message, printable(str(path)), number, shown)


def decode(data: bytes) -> str:
    """Decodes text, and makes its line ends and spaces plain. Every line keeps its number."""
    return plain(data.decode(_encoding(data), "replace"))


def decode_exactly(data: bytes) -> tuple[str, Callable[[str], bytes]]:
    """The text with nothing made plain, and the function that gives the same bytes back."""
    encoding = _encoding(data)
    if encoding in ("utf-16", "utf-32"):  # with its byte order named, a codec keeps the mark
        encoding += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    errors = "surrogateescape" if encoding in ("utf-8", "cp1252") else "surrogatepass"
    return data.decode(encoding, errors), lambda text: text.encode(encoding, errors)


def plain(text: str) -> str:
    text = _INVISIBLE.sub("", text)
    lines = _LINE_END.split(_ODD_BLANKS.sub(" ", text))
    return "\n".join(line.rstrip() for line in lines)


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: our formats are mostly ASCII, so every other byte is zero.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[offset::2].count(0) > len(data) / 4:
            return encoding
    text = data.decode(errors="replace")
    bad = text.count("\ufffd") - data.count("\ufffd".encode())
    # Text in a code page is almost never valid UTF-8, so a few bad bytes do not rule out UTF-8.
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return "utf-8" if good >= bad else "cp1252"
