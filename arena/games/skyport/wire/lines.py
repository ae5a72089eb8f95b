"""A message is one JSON object on one line. We write strict JSON, but also read lax JSON."""

import json
import re
import reprlib
from typing import Any

import msgspec

from arena.core.text import one_line

Message = dict[str, Any]

LAX_CHARS = 4096  # the lax parser is slow, and real messages are a twentieth of this
LAX_DEPTH = 16

_BLANKS = re.compile(r"\s*")
_QUOTED = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""")
_BARE = re.compile(r"""[^\s,:{}\[\]"'][^,:{}\[\]"]*""")
_REQUOTED = {"\\'": "'", '"': '\\"'}

_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder().decode


class ProtocolError(Exception):
    """The other side made a mistake. The text is sent to it."""


def encode_line(message: Message) -> bytes:
    return _encode(message) + b"\n"


def error_line(text: str) -> bytes:
    return encode_line({"error": text})


def bad_value(what: str, value: object, advice: str, verb: str = "is") -> ProtocolError:
    """Return an error about a received value, which it quotes in a short and safe form."""
    quoted = "missing" if value is None else one_line(reprlib.repr(value), 40)
    return ProtocolError(f"{what} {verb} {quoted}. {advice}")


def parse(data: bytes) -> Message:
    """Parse a line. It may have bare words, single quotes, trailing commas or trailing text."""
    text = data.decode(errors="replace").removeprefix("\ufeff")
    try:
        message = _decode(text)
    except (msgspec.DecodeError, RecursionError):
        if len(text) > LAX_CHARS:
            raise ProtocolError("This line is not JSON, or is nested too deeply.") from None
        message = _LaxParser(text).message()
    if not isinstance(message, dict):
        raise ProtocolError("A message is one JSON object on one line, from { to }.")
    return message


class _LaxParser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._at = 0

    def message(self) -> Message | None:
        return self._object(1) if self._take("{") else None

    def _value(self, depth: int) -> Any:
        if depth > LAX_DEPTH:
            raise ProtocolError("This line is nested too deeply.")
        if self._take("{"):
            return self._object(depth + 1)
        if self._take("["):
            return self._array(depth + 1)
        if quoted := self._match(_QUOTED):
            inner = re.sub(r'\\.|"', lambda found: _REQUOTED.get(found[0], found[0]), quoted[1:-1])
            try:
                return json.loads(f'"{inner}"', strict=False)
            except ValueError:
                raise self._expected("a string with valid escapes") from None
        if not (word := self._match(_BARE).strip()):
            raise self._expected("a value")
        try:
            return _decode(word)
        except msgspec.DecodeError:
            return word

    def _object(self, depth: int) -> Message:
        members = {}
        while not self._take("}"):
            key = self._value(depth)
            if not self._take(":"):
                raise self._expected("':'")
            members[str(key)] = self._value(depth)
            self._end_item("}")
        return members

    def _array(self, depth: int) -> list[Any]:
        items = []
        while not self._take("]"):
            items.append(self._value(depth))
            self._end_item("]")
        return items

    def _end_item(self, closer: str) -> None:
        if not self._take(",") and not self._text.startswith(closer, self._at):
            raise self._expected(f"',' or '{closer}'")

    def _take(self, mark: str) -> bool:
        self._match(_BLANKS)
        is_next = self._text.startswith(mark, self._at)
        self._at += is_next
        return is_next

    def _match(self, pattern: re.Pattern[str]) -> str:
        if not (found := pattern.match(self._text, self._at)):
            return ""
        self._at = found.end()
        return found[0]

    def _expected(self, what: str) -> ProtocolError:
        return ProtocolError(f"This line is not JSON: expected {what} at column {self._at + 1}.")
