import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.games.skyport.model.messages import (
    Droid,
    Garbled,
    Laser,
    Loadout,
    Mine,
    Mortar,
    Move,
    PlayerView,
    Turn,
    Upgrade,
)
from arena.games.skyport.wire.client_messages import (
    action_message,
    read_action,
    read_loadout,
    read_name,
)
from arena.games.skyport.wire.lines import ProtocolError, parse
from arena.games.skyport.wire.seat_protocol import SeatProtocol

quick = settings(max_examples=40, derandomize=True, deadline=None)
TEXT = st.text("a1 ,:{]\"'\\\n\0å\u2028\U0001f600")
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXT, inner, max_size=3),
    max_leaves=5,
)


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
def test_what_is_no_object_is_refused(data):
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


@quick
@given(st.sampled_from(["move", "upgrade", "laser", "mortar", "droid"]) | VALUES, VALUES)
def test_any_action_fits_a_replay(kind, value):
    fields = dict.fromkeys(["direction", "weapon", "coordinates", "sequence"], value)
    action = read_action({"type": kind, **fields})
    assert action == Droid(()) or (0 < len(action.reason) <= 200 and action.reason.isprintable())


def test_actions_survive_the_wire():
    for action in (
        Move("up"),
        Mine(),
        Upgrade("droid"),
        Laser("left-up"),
        Mortar((-2, 1)),
        Droid(()),
    ):
        assert read_action(action_message(action)) == action


def test_the_documents_spellings_are_taken():
    assert read_action({"type": "droid", "sequence": ["rightUp"]}) == Droid(("right-up",))
    assert read_action({"type": "mortar", "coordinates": " 1, -1"}) == Mortar((1, -1))
    weapons = {"primary-weapon": "mortar-1", "secondary-weapon": "droid"}
    assert read_loadout(weapons) == Loadout("mortar", "droid")


def test_a_long_droid_list_is_checked_to_its_end():
    assert len(read_action({"type": "droid", "sequence": ["up"] * 500}).sequence) == 100
    assert isinstance(read_action({"type": "droid", "sequence": ["up"] * 500 + ["x"]}), Garbled)


@pytest.mark.parametrize(
    "name", [None, 7, "", " ", "x" * 17, "a\nb", "\x1b[2J", "\ud800"], ids=ascii
)
def test_bad_names_are_refused(name):
    with pytest.raises(ProtocolError):
        read_name({"name": name})


@pytest.mark.parametrize(
    ("lines", "slots", "is_over"),
    [
        (["type:mine"] * 2, 2, False),
        (["type:mine"] * 5, 3, True),
        (["type:laser,direction:up", "type:mine"], 1, True),
        (["type:droid,sequence:[]"], 1, False),  # it has no droid
        (["message:done", "type:mine"], 0, True),
        (["message:done,turn:7"], 0, True),
        (["message:done,turn:6"], 0, False),
        (["message:loadout", "message:connect", "message:5"], 0, False),
    ],
)
def test_a_turn_is_over_when_nothing_more_can_count(lines, slots, is_over):
    protocol = SeatProtocol(lambda data: None)
    protocol.on_line(b"{message:connect,revision:1,name:ada}")
    protocol.on_line(b"{message:loadout,primary-weapon:laser,secondary-weapon:mortar}")
    protocol.on_line(b"{message:action,type:mine}")  # out of turn
    mover = PlayerView(0, (1, 1), 100, 0, {"laser": 1, "mortar": 1})
    protocol.open_turn(Turn(7, ("SG", "GG"), (mover,), dict.fromkeys("REC", 0)))
    for line in lines:
        protocol.on_line(f"{{message:action,{line}}}".encode())
    assert (protocol.turn is None, len(protocol.close_turn())) == (is_over, slots)


def test_a_second_try_at_the_handshake_is_no_fault():
    protocol = SeatProtocol(lambda data: None)
    for name in ("x" * 17, "ada"):
        protocol.on_line(b'{"message":"connect","revision":1,"name":"%s"}' % name.encode())
    assert (protocol.name, protocol.take_mistake()) == ("ada", "")
