"""Parsing lines of strict and lax JSON."""

import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.games.skyport.wire.lines import ProtocolError, parse
from tests.games.skyport.wire.strategies import TEXT, VALUES, quick


@pytest.mark.parametrize(
    "data",
    [
        b'\xef\xbb\xbf {"name":"a-b c","at":[1,"x"]}\r',
        b'{"name": a-b c , "at":[1,x]}',
        b"{name:'a-b c',at:[1,'x',],}",
        b'{"name":"a-b c","at":[1,"x"]} // and more\0',
    ],
)
def test_lax_json_reads_like_the_strict_form(data):
    assert parse(data) == {"name": "a-b c", "at": [1, "x"]}


def test_quotes_inside_quotes():
    assert parse(rb"""{'a':'"\'\\',b:"'\"\u00e5"}""") == {"a": "\"'\\", "b": "'\"å"}


@pytest.mark.parametrize(
    "data",
    [b"", b"[]", b"7", b"{", b'{"a"}', b'{"a":}', b'{"a":"b', b"{a:1 b:2}", b"{a:'\\q'}", b"\xff"]
    + [b'{"a":' + b"[" * depth for depth in (100, 60_000)],
    ids=lambda data: repr(data[:12]),
)
def test_a_value_that_is_no_object_is_refused(data):
    with pytest.raises(ProtocolError):
        parse(data)


@quick
@given(st.dictionaries(TEXT, VALUES, max_size=3))
def test_the_lax_parser_agrees_with_a_strict_one(message):
    assert parse(json.dumps(message).encode() + b" trailing") == message


@quick
@given(st.text("{}[]:,'\"\\ a1"))
def test_any_line_is_an_object_or_an_error(text):
    with contextlib.suppress(ProtocolError):
        assert isinstance(parse(b"{" + text.encode()), dict)
