"""What a bot's lines mean before, during and after its turn."""

import pytest

from arena.games.skyport.model.messages import (
    PlayerView,
    Turn,
)
from arena.games.skyport.wire.seat_protocol import SeatProtocol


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
    assert (protocol.name, protocol.pop_error()) == ("ada", "")
