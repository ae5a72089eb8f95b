"""Splitting and writing protocol lines."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.games.roborally.wire.lines import line, split


@pytest.mark.parametrize(
    ("data", "parts"),
    [
        (b"", [""]),
        (b"|||", []),
        (b"A |", ["A"]),
        (b"A | ", ["A", ""]),
        (b"\xef\xbb\xbf a||b\t", ["a", "", "b"]),
        (b"A | x\ry\xff", ["A", "x\\ry\ufffd"]),
    ],
)
def test_splitting(data, parts):
    assert split(data) == parts


@given(st.binary() | st.text("a |\r\x0b\x1c\x85\u2028").map(str.encode))
def test_any_received_line_can_be_passed_on_as_one_line(data):
    parts = split(data.replace(b"\n", b""))
    text = line("CHAT", *parts).decode()
    assert len(text.splitlines()) == 1
    assert text.count("|") == len(parts)
