"""Reading the answers that programs write."""

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from arena.core.errors import BotError
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.terrain import STEPS
from arena.games.robotrace.wire import yaml_records


@pytest.mark.parametrize(
    ("answer", "orders"),
    [
        *[(empty, Orders()) for empty in (b"", b"\n", b"# thinking\n", b"---\n", b"moves:\n")],
        (b"moves:\r\n- UP LEFT\r\n- down-right\r\n", Orders(("up_left", "down_right"))),
        ("moves: [up]\n".encode("utf-16"), Orders(("up",))),
        (b'{"mines": [[1, 2]]}', Orders((), ((1, 2),))),
    ],
)
def test_answers(answer, orders):
    assert yaml_records.read_orders(answer, pytest.fail) == orders


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (b"move: [up]", "has 'move', but neither"),
        (b"up", "key: value"),
        (b"moves: {up: 1}", "must be lists"),
        (b"moves: up", "must be a list, not 'up'"),
        (b"mines: [1, 2]", "not a pair"),
        (b"mines: [[1.5, 2]]", "not a pair"),
        (b"moves: " + b"[" * 10_000, "nest"),
        (b"moves: !!python/object/apply:os.getcwd [x]", "holds 'x'"),
    ],
    ids=range(8),
)
def test_bad_answers(answer, cause):
    (fault,) = faults_of(answer)
    assert fault.kind == "invalid"
    assert cause in fault.cause


def faults_of(answer):
    found = []
    try:
        yaml_records.read_orders(answer, found.append)
    except BotError as error:
        found.append(error.fault)
    return found


def test_player_name():
    assert yaml_records.read_name(b"player_name: no") == "no"
    assert yaml_records.read_name(b"") == ""
    with pytest.raises(BotError, match="must be text"):
        yaml_records.read_name(b"player_name: [a]")


@given(
    st.lists(st.sampled_from(list(STEPS))),
    st.lists(st.tuples(st.integers(-99, 99), st.integers(-99, 99))),
    st.booleans(),
)
def test_what_a_yaml_library_writes_is_read(moves, mines, flow):
    answer = yaml.safe_dump({"moves": moves, "mines": mines}, default_flow_style=flow)
    assert yaml_records.read_orders(answer.encode(), pytest.fail) == Orders(
        tuple(moves), tuple(mines)
    )


@given(st.binary() | st.text("[]{},:&*!-? \nup1").map(lambda text: f"mines: {text}".encode()))
def test_nonsense_is_at_worst_invalid(answer):
    assert {fault.kind for fault in faults_of(answer)} <= {"invalid"}
