import itertools

import pytest

from arena.games.robotrace.course.game_utils import Direction
from arena.games.robotrace.model.messages import Move, Orders
from arena.games.robotrace.wire.variant_orders import read_extra
from arena.games.robotrace.wire.yaml_records import read_orders


class Armed(Orders, frozen=True):
    shoot: tuple[Move, ...] = ()
    heal: int = 0


def test_a_bad_extra_order_does_not_cancel_the_other_orders():
    faults = []
    orders = read_orders(b"moves: [up]\nshoot: [sideways]\nheal: 2\n", faults.append, Armed)
    assert orders == Armed(("up",), heal=2)
    assert [(fault.kind, "sideways" in fault.cause) for fault in faults] == [("invalid", True)]


@pytest.mark.parametrize("given", [Direction.up, [1], object(), itertools.repeat(Direction.up)])
def test_what_is_no_list_of_directions_is_invalid(given):
    faults = []
    assert read_extra("shoot", given, tuple[Move, ...], faults.append) == {}
    assert [fault.kind for fault in faults] == ["invalid"]
