"""`arena join roborally`: the requests that it makes of the lines, and the command itself."""

import random
from collections import Counter

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.core.config import build_settings, option_overrides
from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.games.roborally.box import BOX
from arena.games.roborally.client.session import JoinOptions, RallySession
from arena.games.roborally.formats.scenario import scenario_text
from arena.games.roborally.model.messages import Briefing
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.wire.dialects import DIALECTS
from arena.games.roborally.wire.event_encoder import EventEncoder
from arena.games.roborally.wire.seat_protocol import SeatProtocol
from tests.games.roborally.client.server_lines import ANY_DIRECTION, GREETING, OFFICE, OPENING


def feed(session, data):
    """What the session sends in return."""
    for line in data.splitlines():
        session.on_line(line)
    sent = session.unsent.decode().splitlines()
    session.unsent.clear()
    return sent


def on_the_wire(prompt):
    """No status line tells how a robot stood when it stopped racing."""
    robots = [r if r.status == "racing" else (r.status, r.position) for r in prompt.robots]
    return msgspec.structs.replace(prompt, robots=robots)


@pytest.mark.parametrize("dialect", DIALECTS.values(), ids=DIALECTS)
def test_a_session_makes_the_same_requests_as_the_rules(dialect):
    seen = Counter()
    for seed in range(4):
        follow_random_match(dialect, seed, seen)
    cases = ["SPAWN_DIRECTION", "REMAIN_POWERED_DOWN", "ANNOUNCE_POWER_DOWN", "locked", "displaced"]
    assert all(seen[case] for case in [*cases, "out", "left", "timeout"]), seen
    assert bool(seen["SPAWN_TILE"]) == dialect.is_jar


def follow_random_match(dialect, seed, seen):
    chance, names = random.Random(seed), [f"P{seat}" for seat in range(8)]
    rules = build_settings(RallySettings, option_overrides(rounds=20, dialect=dialect.name))
    state = BOX.game.start(rules, scenario_text(OFFICE), 8, Dice(seed))
    encoder = EventEncoder(dialect, names, encodes_leaving=True)
    sessions = [RallySession(name, JoinOptions(game="G")) for name in names]
    seats = [
        SeatProtocol(encoder, seat, Dice(0), lambda data, session=session: feed(session, data))
        for seat, session in enumerate(sessions)
    ]
    for session in sessions:
        feed(session, GREETING + b"PLAYER_JOINED | you\n" + encoder.start_lines("G", OFFICE))
    briefings = state.requests()
    while True:
        for seat in seats:
            seat.tell(state.news())
        if not (requests := state.requests()):
            break
        for number, prompt in requests.items():
            session, seat = sessions[number], seats[number]
            if not isinstance(prompt, Briefing):
                seat.ask(prompt)
            if not seat.open_prompt:
                assert session.request is None
                continue
            if number in briefings:
                assert session.request == briefings.pop(number)
                session.answer(None)
            assert on_the_wire(session.request) == on_the_wire(prompt)
            me = prompt.robots[number]
            seen.update([prompt.kind, *(robot.status for robot in prompt.robots)])
            seen["locked"] += bool(prompt.locked)
            seen["displaced"] += prompt.kind == "SPAWN_DIRECTION" and me.position != me.archive
            if chance.random() < 0.1:
                seen["timeout"] += 1
            else:
                session.answer(tuple(chance.sample(range(len(prompt.options)), prompt.picks)))
                (choice,) = feed(session, b"")
                seat.choose(choice.rpartition("|")[2])
        if state.round == 5:
            state.withdraw(3)
        state.play({number: seats[number].take()[0] for number in requests})
    assert all(session.finished for session in sessions)


def test_a_confirmation_may_come_after_the_next_prompt():
    session = RallySession("Ann", JoinOptions(game="G"))
    feed(session, OPENING + ANY_DIRECTION)
    session.answer(None)
    session.answer((3,))
    feed(session, b"NEW_TURN | 1\nCHOOSE | PROGRAMMING | 1 | (70, ROTATE_LEFT) | (430, BACK)")
    feed(session, b"CHOSEN | Ann | SPAWN_DIRECTION | WEST")
    assert (session.request.kind, session.request.robots[0].facing) == ("PROGRAMMING", "WEST")


def test_without_options_it_tries_each_game_and_then_creates_one():
    session = RallySession("Ann", JoinOptions())
    assert feed(session, GREETING)[-1] == "LIST_GAMES"
    assert feed(session, b"GAMES | Full") == ["JOIN_GAME | Full"]
    assert feed(session, b"JOINING_FAILED | Full") == ["LIST_SCENARIOS"]
    assert feed(session, b"SCENARIOS | A | B")[0] == "CREATE_GAME | A | A 1"
    assert feed(session, b"NAME_ALREADY_IN_USE | A 1\nPLAYERS | Ann") == ["JOIN_GAME | A 1"]
    assert feed(session, b"JOINING_FAILED | A 1")[0] == "CREATE_GAME | A | A 2"
    assert feed(session, b"GAME_CREATED | A 2\nPLAYERS | Ann") == ["GET_GAME | A 2"]
    assert feed(session, b"GAME | A | 1 | 4 | false\nPLAYER_JOINED | Ben") == ["GET_GAME | A 2"]
    assert feed(session, b"GAME | A | 2 | 4 | false") == ["START_GAME"]


@pytest.mark.parametrize(
    ("options", "lines", "problem"),
    [
        (JoinOptions(game="G"), b"JOINING_FAILED | G", "the game 'G' is full, or has started"),
        (JoinOptions(), b"GAMES | \nSCENARIO | ", "no open game, and no scenario"),
        (
            JoinOptions(scenario="duel"),
            b"SCENARIO_NOT_FOUND | duel\nPLAYERS | Ann\nSCENARIO | Duel",
            "no scenario 'duel'. Did you mean 'Duel'",
        ),
    ],
)
def test_a_refusal_is_bad_input(options, lines, problem):
    with pytest.raises(InputError, match=problem):
        feed(RallySession("Ann", options), GREETING + lines)


@pytest.mark.parametrize(
    "line", [b"CHOSEN | Ann | SPAWN_DIRECTION | true", b"CHOOSE | SPAWN_TILE | 1 | (1,1) | (99,1)"]
)
def test_an_impossible_option_does_not_reach_the_bot(line):
    with pytest.raises(ConnectionError, match="cannot follow the server: CHO"):
        feed(RallySession("Ann", JoinOptions(game="G")), OPENING + line)


@pytest.mark.parametrize(
    ("players", "status", "problem"),
    [
        ("Ann", "S|2|1|HARD|SHORT|1|1|||SP1 CP1", "scenario: Difficulty is 'Hard'"),
        ("Ann", "S|2|1|EASY|SHORT|1|0|||SP1 CP1", "scenario: Max. Players is '0'"),
        ("Ann", "S|2|1|EASY|SHORT|1|1|||SP1 _", "scenario: the course has no CP1"),
        ("Ann", "S|2|1|EASY|SHORT|1|1|||SP1 X", "scenario: field 2, 'X'"),
        ("Ben|Ann", "S|2|1|EASY|SHORT|1|2|||SP1 CP1", "a name and a start point"),
        ("Ann|Ann", "S|3|1|EASY|SHORT|1|2|||SP1 SP2 CP1", "a name and a start point"),
    ],
)
def test_a_game_that_cannot_be_played_is_a_connection_error(players, status, problem):
    lines = f"PLAYER_JOINED|Ann\nGAME_STARTED|G\nGAME_PLAYERS|{players}\nGAME_STATUS|{status}"
    with pytest.raises(ConnectionError, match=problem):
        feed(RallySession("Ann", JoinOptions(game="G")), GREETING + lines.encode())


WORDS = """CHOOSE CHOSEN ROBOT_STATUS NEW_TURN TIMEOUT PLAYER_LEFT Ann Ben PROGRAMMING SPAWN_TILE
    SPAWN_DIRECTION 0 1 5 -1 true NORTH WEST (1,1) (99,99) null"""


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(["", *WORDS.split()]), max_size=12), max_size=6))
def test_nonsense_is_ignored_or_is_a_connection_error(lines):
    session = RallySession("Ann", JoinOptions(game="G"))
    feed(session, OPENING)
    try:
        feed(session, "\n".join("|".join(parts) for parts in lines).encode() + b"\nGAME_OVER | Ann")
    except ConnectionError as error:
        assert str(error).startswith("cannot follow the server: ")
    else:
        assert session.finished
