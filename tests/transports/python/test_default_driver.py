"""The bots of a game that brings neither a driver nor a protocol."""

import sys
from contextlib import closing
from pathlib import Path

import numpy
import pytest

from arena.core.bots.kinds import Program
from arena.core.tasks import run_blocking
from arena.transports.programs.json_lines import JsonPlayer
from arena.transports.python.default_driver import DefaultDriver
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir


def replies_of(tmp_path, script, *limits):
    """The replies of a program that runs `script` for each request `n`, from 1 on."""
    code = f"import sys, time\nfor n in map(int, sys.stdin):\n    {script}"
    program = Program("bot", "bot", tmp_path, (sys.executable, "-S", "-u", "-c", code))
    with closing(MatchDir()) as match_dir:
        player = JsonPlayer(program, SeatDir(match_dir, Path(tmp_path), 0), int)
        run_blocking(player.start(60))
        return [run_blocking(player.decide(0, n, limit)) for n, limit in enumerate(limits, 1)]


def kinds(reply):
    return [fault.kind for fault in reply.faults]


def test_other_lines_are_output_and_shift_no_answer(tmp_path):
    replies = replies_of(tmp_path, """print('hm\\n7\\nso: { "answer": %d}\\r' % n)""", 60, 60)
    assert [(one.answer, one.faults) for one in replies] == [(1, ()), (2, ())]
    assert replies[0].output == "hm\n7\nso: "


def test_a_bad_answer_costs_one_decision(tmp_path):
    lines = [
        '{"answer": "x"}',
        "{'answer': 2}",
        '{"answer": 3',
        '{"answer": null}',
        '\ufeff{"answer": 5}',
    ]
    data = [f"{line}\n".encode() for line in lines]
    replies = replies_of(tmp_path, f"sys.stdout.buffer.write({data}[n - 1])", *[60] * 5)
    assert [kinds(one) for one in replies] == [["invalid"]] * 3 + [[], []]
    assert [one.answer for one in replies] == [None] * 4 + [5]


def test_a_late_answer_is_not_taken_for_the_next(tmp_path):
    script = """time.sleep(0.1 * (n == 2)); print('{"answer": %d}' % n)"""
    replies = replies_of(tmp_path, script, 60, 0.01, 60)
    assert [(one.answer, kinds(one)) for one in replies] == [(1, []), (None, ["timeout"]), (3, [])]


@pytest.mark.parametrize(
    ("script", "limit", "kind"),
    [
        ("sys.exit(3)", 60, "crash"),
        ("while 1: print('x' * 999)", 60, "invalid"),
        ("n", 0.01, "timeout"),
    ],
)
def test_a_program_that_ends_floods_or_hangs_is_out(tmp_path, script, limit, kind):
    (reply,) = replies_of(tmp_path, script, limit)
    assert (kinds(reply), reply.out) == ([kind], True)


class Driver(DefaultDriver):
    request_type = list[int]
    answer_type = int


def driver_of(decide):
    return Driver(type("Bot", (), {"name": "ada", "decide": staticmethod(decide)})(), "bot")


def test_a_python_bot_has_a_name_and_a_copy_of_the_request():
    driver, request = driver_of(lambda cards: numpy.int64(cards.pop())), [1, 2]
    assert (driver.name, driver.answer(request), driver.faults) == ("ada", 2, [])
    assert request == [1, 2]


@pytest.mark.parametrize("answer", ["1", 1.5, True, [1], object()])
def test_an_answer_of_another_type_is_invalid(answer):
    driver = driver_of(lambda _: answer)
    assert (driver.answer([]), kinds(driver)) == (None, ["invalid"])


def test_a_bot_without_decide_is_told_so():
    driver = Driver(object(), "bot")
    assert driver.answer([]) is None
    assert "decide(self, request)" in driver.faults[0].cause
