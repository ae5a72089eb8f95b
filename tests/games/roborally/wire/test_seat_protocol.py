"""Lines, and one seat's protocol, without a socket."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.dice import Dice
from arena.games.roborally.model import events
from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.model.messages import Prompt, RobotView
from arena.games.roborally.wire.dialects import DOCUMENTED, JAR
from arena.games.roborally.wire.event_encoder import EventEncoder
from arena.games.roborally.wire.seat_protocol import SeatProtocol

HAND = Prompt("PROGRAMMING", 1, 3, CARDS[:4], ())


class Seat(SeatProtocol):
    def __init__(self, dialect, seat=0):
        self._sent = bytearray()
        encoder = EventEncoder(dialect, ["Ann", "Ben", "Cy"], encodes_leaving=True)
        super().__init__(encoder, seat, Dice(1), self._sent.extend)

    def lines(self):
        lines = self._sent.decode().splitlines()
        self._sent.clear()
        return lines


def answer(dialect, text):
    seat = Seat(dialect)
    seat.ask(HAND)
    seat.lines()
    seat.choose(text)
    return seat.lines(), *seat.take()


@given(st.sampled_from([DOCUMENTED, JAR]), st.text("0123459,- x²"))
def test_any_answer_becomes_a_valid_one_and_is_confirmed(dialect, text):
    lines, picks, _ = answer(dialect, text)
    assert len({*picks} & {0, 1, 2, 3}) == len(picks) == 3
    assert lines[-1] == "CHOSEN | Ann | PROGRAMMING | " + " | ".join(str(CARDS[n]) for n in picks)


def test_the_jar_silently_cuts_off_surplus_picks():
    lines, picks, fault = answer(JAR, "0,1,2,3,4")
    assert (len(lines), picks, fault) == (1, (0, 1, 2), None)


@pytest.mark.parametrize(("text", "is_illegal"), [("3,3,9,1", False), ("3,x,1", True)])
def test_the_jar_keeps_what_is_valid(text, is_illegal):
    lines, picks, fault = answer(JAR, text)
    assert (picks[:2], fault.kind) == ((3, 1), "invalid")
    assert lines[:-1] == ["ILLEGAL_CHOICE"] * is_illegal


def test_the_document_replaces_an_invalid_choice_as_a_whole():
    outcomes = [answer(DOCUMENTED, text) for text in ("0,1", "3,2,2", "1,0,4", "0,1,2,3", "2,x")]
    assert len({picks for _, picks, _ in outcomes}) == 1
    assert {(lines[0], fault.kind) for lines, _, fault in outcomes} == {
        ("ILLEGAL_CHOICE", "invalid")
    }


def test_prompts_go_out_in_seat_order_and_hands_stay_secret():
    ben = Seat(JAR, 1)
    questions = [events.Question(0, 1, CARDS[9:10], True), events.Question(1, 3, ())]
    ben.tell([events.Asked("PROGRAMMING", True, [*questions, events.Question(2, 5, ())])])
    ben.ask(HAND)
    assert ben.lines() == [
        "CHOOSE | Ann | PROGRAMMING",
        f"CHOSEN | Ann | PROGRAMMING | {CARDS[9]}",
        "CHOOSE | PROGRAMMING | 3 | " + " | ".join(map(str, CARDS[:4])),
        "CHOOSE | Cy | PROGRAMMING",
    ]


@pytest.mark.parametrize(("dialect", "seen_by_others"), [(JAR, 2), (DOCUMENTED, 1)])
def test_a_robot_with_all_registers_locked_is_prompted_for_nothing(dialect, seen_by_others):
    ann, ben = Seat(dialect), Seat(dialect, 1)
    for seat in (ann, ben):
        seat.tell(
            [
                events.Asked("PROGRAMMING", True, [events.Question(0, 0, (), True)]),
                events.Decided("PROGRAMMING", True, [events.Decision(0, (), "forced")]),
            ]
        )
    assert ann.lines() == ["CHOOSE | PROGRAMMING | 0 | ", "CHOSEN | Ann | PROGRAMMING | "]
    assert ben.lines().count("CHOSEN | Ann | PROGRAMMING | ") == seen_by_others


@pytest.mark.parametrize("dialect", [DOCUMENTED, JAR])
def test_timeouts_come_before_the_choices_of_the_others(dialect):
    ben = Seat(dialect, 1)
    hows = ("answered", "random", "random")
    decisions = [events.Decision(seat, (True,), how) for seat, how in enumerate(hows)]
    ben.tell([events.Decided("REMAIN_POWERED_DOWN", True, decisions)])
    assert [" ".join(text.split(" | ")[:2]) for text in ben.lines()] == [
        "TIMEOUT Ben",
        "CHOSEN Ben",
        "TIMEOUT Cy",
        "CHOSEN Ann",
        "CHOSEN Cy",
    ]


def test_the_document_has_no_choice_of_field_so_the_first_is_taken():
    ann, fields = Seat(DOCUMENTED), ((1, 1), (2, 2))
    ann.tell([events.Asked("SPAWN_TILE", False, [events.Question(0, 1, fields)])])
    ann.ask(Prompt("SPAWN_TILE", 1, 1, fields, ()))
    assert ann.take() == ((0,), None)
    ann.tell([events.Decided("SPAWN_TILE", False, [events.Decision(0, fields[:1], "answered")])])
    assert ann.lines() == []


@pytest.mark.parametrize(
    ("dialect", "status", "end"),
    [
        (JAR, "2 | 0 | 10 | true | 1 | (6, 15) | (null,null)", "GAME_OVER | Cy | Ben"),
        (DOCUMENTED, "0 | 10 | true | 1 | (6,15) | (6,15)", "GAME_OVER | Cy"),
    ],
)
def test_a_destroyed_robot_and_the_ranking(dialect, status, end):
    ann = Seat(dialect)
    wreck = RobotView(1, None, "SOUTH", 0, 2, 1, (6, 15), True, False, "racing")
    ann.tell([events.Statuses((wreck,)), events.GameOver([2, 1], 1)])
    assert ann.lines() == [f"ROBOT_STATUS | Ben | {status} | SOUTH | true | false", end]
