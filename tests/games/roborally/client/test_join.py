"""`arena join roborally`: the requests that it makes of the lines, and the command itself."""

import contextlib
import os
import random
import re
import socket
import subprocess
from collections import Counter
from pathlib import Path

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.core.config import build_settings, option_overrides
from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.games.roborally.box import BOX
from arena.games.roborally.client.session import RallyGuest, Wishes
from arena.games.roborally.formats.scenario import parse_scenario, scenario_text
from arena.games.roborally.model.messages import Briefing
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.wire.dialects import DIALECTS, DOCUMENTED
from arena.games.roborally.wire.event_encoder import Narrator
from arena.games.roborally.wire.seat_protocol import SeatProtocol
from tests.serving import HOST, PATIENCE, serve
from tests.support import ARENA, eventually, kit, require

OFFICE = parse_scenario(BOX.maps["sorting-office"].read_text())
GREETING = (
    b"WELCOME | Hi\nAWAITING_REGISTRATION\nINTRODUCTION_SUCCESSFUL\nREGISTRATION_SUCCESSFUL\n"
)
OPENING = (
    GREETING
    + b"PLAYER_JOINED | Ann\n"
    + Narrator(DOCUMENTED, ["Ann"], tells_leaving=True).opening("G", OFFICE)
)
ANY_DIRECTION = b"CHOOSE | SPAWN_DIRECTION | 1 | NORTH | EAST | SOUTH | WEST\n"
# The same game each time, however slow the machine.
STEADY = "--set", "timeout=60", "--set", "deck_seed=1"


def tell(session, data):
    """What the guest sends in return."""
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
def test_a_guest_makes_the_same_requests_as_the_rules(dialect):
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
    narrator = Narrator(dialect, names, tells_leaving=True)
    guests = [RallyGuest(name, Wishes(game="G")) for name in names]
    seats = [
        SeatProtocol(narrator, seat, Dice(0), lambda data, session=session: tell(session, data))
        for seat, session in enumerate(guests)
    ]
    for session in guests:
        tell(session, GREETING + b"PLAYER_JOINED | you\n" + narrator.opening("G", OFFICE))
    briefings = state.requests()
    while True:
        for seat in seats:
            seat.tell(state.news())
        if not (requests := state.requests()):
            break
        for number, prompt in requests.items():
            session, seat = guests[number], seats[number]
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
                (choice,) = tell(session, b"")
                seat.choose(choice.rpartition("|")[2])
        if state.round == 5:
            state.withdraw(3)
        state.play({number: seats[number].take()[0] for number in requests})
    assert all(session.finished for session in guests)


def test_a_confirmation_may_come_after_the_next_prompt():
    session = RallyGuest("Ann", Wishes(game="G"))
    tell(session, OPENING + ANY_DIRECTION)
    session.answer(None)
    session.answer((3,))
    tell(session, b"NEW_TURN | 1\nCHOOSE | PROGRAMMING | 1 | (70, ROTATE_LEFT) | (430, BACK)")
    tell(session, b"CHOSEN | Ann | SPAWN_DIRECTION | WEST")
    assert (session.request.kind, session.request.robots[0].facing) == ("PROGRAMMING", "WEST")


def test_without_options_it_tries_each_game_and_then_creates_one():
    session = RallyGuest("Ann", Wishes())
    assert tell(session, GREETING)[-1] == "LIST_GAMES"
    assert tell(session, b"GAMES | Full") == ["JOIN_GAME | Full"]
    assert tell(session, b"JOINING_FAILED | Full") == ["LIST_SCENARIOS"]
    assert tell(session, b"SCENARIOS | A | B")[0] == "CREATE_GAME | A | A 1"
    assert tell(session, b"NAME_ALREADY_IN_USE | A 1\nPLAYERS | Ann") == ["JOIN_GAME | A 1"]
    assert tell(session, b"JOINING_FAILED | A 1")[0] == "CREATE_GAME | A | A 2"
    assert tell(session, b"GAME_CREATED | A 2\nPLAYERS | Ann") == ["GET_GAME | A 2"]
    assert tell(session, b"GAME | A | 1 | 4 | false\nPLAYER_JOINED | Ben") == ["GET_GAME | A 2"]
    assert tell(session, b"GAME | A | 2 | 4 | false") == ["START_GAME"]


@pytest.mark.parametrize(
    ("wishes", "lines", "problem"),
    [
        (Wishes(game="G"), b"JOINING_FAILED | G", "the game 'G' is full, or has started"),
        (Wishes(), b"GAMES | \nSCENARIO | ", "no open game, and no scenario"),
        (
            Wishes(scenario="duel"),
            b"SCENARIO_NOT_FOUND | duel\nPLAYERS | Ann\nSCENARIO | Duel",
            "no scenario 'duel'. Did you mean 'Duel'",
        ),
    ],
)
def test_a_refusal_is_bad_input(wishes, lines, problem):
    with pytest.raises(InputError, match=problem):
        tell(RallyGuest("Ann", wishes), GREETING + lines)


@pytest.mark.parametrize(
    "line", [b"CHOSEN | Ann | SPAWN_DIRECTION | true", b"CHOOSE | SPAWN_TILE | 1 | (1,1) | (99,1)"]
)
def test_an_impossible_option_does_not_reach_the_bot(line):
    with pytest.raises(ConnectionError, match="cannot follow the server: CHO"):
        tell(RallyGuest("Ann", Wishes(game="G")), OPENING + line)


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
def test_a_game_that_cannot_be_played_is_blamed_on_the_server(players, status, problem):
    lines = f"PLAYER_JOINED|Ann\nGAME_STARTED|G\nGAME_PLAYERS|{players}\nGAME_STATUS|{status}"
    with pytest.raises(ConnectionError, match=problem):
        tell(RallyGuest("Ann", Wishes(game="G")), GREETING + lines.encode())


WORDS = """CHOOSE CHOSEN ROBOT_STATUS NEW_TURN TIMEOUT PLAYER_LEFT Ann Ben PROGRAMMING SPAWN_TILE
    SPAWN_DIRECTION 0 1 5 -1 true NORTH WEST (1,1) (99,99) null"""


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(["", *WORDS.split()]), max_size=12), max_size=6))
def test_nonsense_is_ignored_or_blamed_on_the_server(lines):
    session = RallyGuest("Ann", Wishes(game="G"))
    tell(session, OPENING)
    try:
        tell(session, "\n".join("|".join(parts) for parts in lines).encode() + b"\nGAME_OVER | Ann")
    except ConnectionError as error:
        assert str(error).startswith("cannot follow the server: ")
    else:
        assert session.finished


@pytest.fixture
def start():
    """Starts a client, which does not outlive the test."""
    with contextlib.ExitStack() as stack:

        def start(*command, **environment):
            process = subprocess.Popen(
                [*map(str, command)],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                env={**os.environ, "ARENA_PASSWORD": "", **environment},
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def join(bot, port, *words):
    return *ARENA, "join", "roborally", bot, "--port", port, *words


def outcome(process):
    output = process.communicate(timeout=120)[0]
    return process.returncode, output


@pytest.mark.parametrize("dialect", DIALECTS)
def test_two_bots_find_each_other_and_play(start, dialect):
    with serve("roborally", "--dialect", dialect, *STEADY) as server:
        for process in [start(*join("smart", server.port)) for _ in range(2)]:
            status, output = outcome(process)
            assert status == 0, output
            assert re.search(r"Game over after \d+ turns: 1\. smart", output)
            assert "smart 2" in output
            assert "ran out" not in output and ", round " not in output


NOISY = """
class Noisy:
    def program(self, situation):
        print("thinking in turn", situation.turn)
        if situation.turn == 2: raise ValueError("oops")
        if situation.turn == 3: raise SystemExit
        return []
players = [Noisy()]
"""


def test_refusals_output_and_faults_reach_the_user(start):
    Path("noisy.py").write_text(NOISY)
    with serve("roborally", "--password", "secret", *STEADY) as server:
        ann = server.connect()
        ann.send("INTRODUCE | test | secret\nREGISTER | Ann")
        ann.until("REGISTRATION_SUCCESSFUL")

        def visit(*words):
            return start(*join("noisy.py", server.port, *words), ARENA_PASSWORD="secret")

        alone = visit("--scenario", "First Lap", "--game", "Solo", "--players", 1)
        refused = {
            "the server refused the password": visit("--password", "guess"),
            "the name 'Ann' is taken": visit("--name", "Ann"),
            "the server has no game 'Final'": visit("--name", "Ben", "--game", "Final"),
            "--game cannot hold '|'": visit("--game", "a|b"),
        }
        for problem, process in refused.items():
            status, output = outcome(process)
            assert (status, output.startswith(f"arena: {problem}")) == (2, True), output
        status, output = outcome(alone)
    assert status == 0
    assert "[noisy] thinking in turn 1\nnoisy, round 1, invalid: program returned 0 cards" in output
    assert "round 2, error: ValueError: oops (noisy.py, line 5)" in output
    assert "round 3, crash: SystemExit" in output
    assert output.endswith("The bot cannot go on, and leaves the game.\n")


SLOW = """
import pathlib, time
class Slow:
    program = None
    def spawn_direction(self, situation, directions):
        pathlib.Path({folder!r}, "thinking").touch()
        while not pathlib.Path({folder!r}, "too late").exists():
            time.sleep(0.01)
        return directions[3 if situation.turn else 1]
players = [Slow()]
"""


def test_a_late_answer_is_dropped_and_a_lost_server_is_an_error(start):
    Path("slow.py").write_text(SLOW.format(folder=str(Path.cwd())))
    with socket.create_server((HOST, 0)) as listener:
        listener.settimeout(PATIENCE)
        process = start(*join("slow.py", listener.getsockname()[1], "--name=Ann", "--game=G"))
        with listener.accept()[0] as server, server.makefile(encoding="utf-8") as lines:
            server.settimeout(PATIENCE)
            server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            server.sendall(OPENING + ANY_DIRECTION)
            eventually(Path("thinking").exists)
            server.sendall(b"TIMEOUT | Ann | SPAWN_DIRECTION\nNEW_TURN | 1\n" + ANY_DIRECTION)
            Path("too late").touch()
            choice = next(line for line in lines if line.startswith("GAME_CHOICE"))
    assert choice == "GAME_CHOICE | SPAWN_DIRECTION | 3\n"
    status, output = outcome(process)
    assert status == 1
    assert "time for SPAWN_DIRECTION ran out" in output
    assert output.endswith("arena: the server closed the connection before the game was over.\n")


def test_the_javascript_client_creates_a_game_or_joins_it(start):
    require("node")
    client = "node", kit("roborally", "javascript") / "client.js"
    with serve("roborally", *STEADY) as server:
        watcher = server.connect()
        watcher.send("INTRODUCE | test\nREGISTER | Ann")
        watcher.until("REGISTRATION_SUCCESSFUL")
        master = start(*client, HOST, server.port)
        watcher.until("GAME_CREATED")
        second = start(*client, ARENA_HOST=HOST, ARENA_PORT=str(server.port))
        for status, output in map(outcome, (master, second)):
            assert (status, output.startswith("Game over. Arrived: javascript")) == (0, True), (
                output
            )
