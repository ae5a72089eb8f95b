"""The server's guards, and where it differs from magross/RoboRally's. It runs in a thread."""

import asyncio
import contextlib
import errno
import gzip
import re
import socket
import threading
import time
from pathlib import Path

import pytest

from arena.core import limits
from arena.core.bots.kinds import Program
from arena.core.replay.recorder import Recorder
from arena.core.replay.verification import verify_replay
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.lobby.game_room import Timeouts
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.server import admission
from arena.games.roborally.server.ai_launcher import Ai, AiLauncher
from arena.games.roborally.server.ai_registry import AiRegistry
from arena.games.roborally.server.replay_dir import ReplayDir
from arena.games.roborally.server.server_lobby import ServerConfig, ServerLobby
from arena.games.roborally.wire.dialects import DIALECTS
from arena.transports.net import server as serving
from arena.transports.net.cli_hooks import SpectatorOutput
from arena.transports.net.connection import LOOPBACK, listen
from tests.serving import LineClient
from tests.support import eventually

CELL = "[W W W W]"
HEAD = "Description: x\nAuthor: x\nMin. Players: 1\nMax. Players: 3\nDifficulty: Easy\nLength: Long"
COURSES = {
    "Cells": f"SP1{CELL} _ SP2{CELL} _ SP3{CELL} CP1",  # nothing can happen
    # The first seat is carried to the checkpoint, whatever it plays.
    "Chute": f"(SP1 Ee)[W _ W W] CP1[W W W _] SP2{CELL} SP3{CELL}",
}
SCENARIOS = {
    name: parse_scenario(f"Name: {name}\n{HEAD}\nCourse:\n{row}\n") for name, row in COURSES.items()
}
AIS = {"Old": Ai(Program("old.jar", "Old", Path(), ("java",)), speaks_jar=True)}
REPLAYS = Path("replay")


class Client(LineClient):
    def tell(self, *lines):
        """All that has come by the time the server has handled these lines."""
        self.send("\n".join([*lines, "THAT_IS_ALL"]))
        return self.until("UNKNOWN_MESSAGE | THAT_IS_ALL")[:-1]

    def choose(self, kind, picks):
        self.until(f"CHOOSE | {kind}")
        self.send(f"GAME_CHOICE | {kind} | {picks}")

    def play_alone(self, game="G", scenario="Cells"):
        self.tell(f"CREATE_GAME | {scenario} | {game}", "SET_TIMEOUTS | 0 | 0 | 0 | 0 | 0")
        self.send("START_GAME")
        return self.until("PLAYER_LEFT")


@pytest.fixture
def start_server(caplog):
    """Starts a server, and returns what connects a client to it."""

    def start(dialect="jar", rounds=2, max_clients=50, password=""):
        server_config = ServerConfig(
            settings=RallySettings(dialect=dialect, rounds=rounds, power_down="together"),
            greeting="Hi",
            scenarios=SCENARIOS,
            timeouts=Timeouts(),
            password=password,
            admin_password="boss",
        )
        listener, server = listen(LOOPBACK, 0), serving.Server()
        port = listener.getsockname()[1]
        replays = ReplayDir(REPLAYS.absolute(), DIALECTS[dialect], True)
        ai_registry = AiRegistry(AIS, LOOPBACK, port, "", AiLauncher())
        lobby = ServerLobby(server_config, server, replays, ai_registry, SpectatorOutput(), print)
        stop_listener = listen(LOOPBACK, 0)
        acceptors = {
            listener: admission.Admission(lobby, server, max_clients),
            stop_listener: lambda _: Shutdown(lobby),
        }
        thread = threading.Thread(target=server.run, args=(acceptors,), daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(lambda: socket.create_connection(stop_listener.getsockname()).close())

        def connect(name=None, *, admin=False):
            client = stack.enter_context(contextlib.closing(Client(port)))
            if name:
                client.tell(f"INTRODUCE | test | {password}", f"REGISTER | {name}")
            if admin:
                client.tell("REQUEST_ADMIN_PRIVILEGES | boss")
            return client

        return connect

    class Shutdown:
        def __init__(self, lobby):
            self.on_close = lobby.close

    with contextlib.ExitStack() as stack:
        yield start
    assert not [record for record in caplog.get_records("call") if record.exc_info]


def start(first, *others, game="Cells | G"):
    first.tell(f"CREATE_GAME | {game}")
    for other in others:
        other.tell("JOIN_GAME | G")
    first.send("START_GAME")


def of(kind, lines):
    return [line.split(" | ")[1:] for line in lines if line.split(" | ")[0] == kind]


def test_a_game_is_served_on_an_event_loop_without_readers_as_on_windows(start_server, monkeypatch):
    monkeypatch.setattr(
        asyncio.SelectorEventLoop, "add_reader", asyncio.AbstractEventLoop.add_reader
    )
    assert of("GAME_OVER", start_server()("Ann").play_alone()) == [["Ann"]]


def test_an_error_of_the_arena_ends_only_the_connection_whose_line_caused_it(
    start_server, monkeypatch, caplog
):
    monkeypatch.setattr(ServerLobby, "server_version", lambda *_: 1 / 0)
    connect = start_server()
    ann, ben = connect("Ann"), connect("Ben")
    ann.send("SERVER_VERSION")
    ben.until("PLAYER_DISCONNECTED | Ann")
    assert ben.tell("LIST_PLAYERS") == ["PLAYERS | Ben"]
    assert [record.exc_info[0] for record in caplog.records] == [ZeroDivisionError]
    caplog.clear()


def test_a_choice_is_confirmed_first_and_fast_answers_never_time_out(start_server):
    ann = start_server(rounds=100)("Ann")
    start(ann)
    while not (line := ann.until("CHOOSE", "GAME_OVER")[-1]).startswith("GAME_OVER"):
        kind = line.split(" | ")[1]
        reply = ann.ask(f"GAME_CHOICE | {kind} | 1,0,2,3,4")
        assert reply.startswith(f"CHOSEN | Ann | {kind}")
    assert (len(of("NEW_TURN", ann.heard)), of("TIMEOUT", ann.heard)) == (100, [])


@pytest.mark.parametrize("has_answered", [False, True])
@pytest.mark.parametrize("how", ["leaves", "is kicked", "drops"])
def test_the_robot_of_a_player_who_goes_is_removed_at_once(start_server, how, has_answered):
    connect = start_server(rounds=1)
    ann, ben, admin = connect("Ann"), connect("Ben"), connect("Admin", admin=True)
    start(ann, ben)
    for kind in ("SPAWN_DIRECTION", "PROGRAMMING"):
        for player in (ann, ben):
            player.choose(kind, "0,1,2,3,4")
    ben.until("CHOOSE | ANNOUNCE_POWER_DOWN")
    if has_answered:
        ben.tell("GAME_CHOICE | ANNOUNCE_POWER_DOWN | 1")
    if how == "drops":
        ben.close()
    else:
        ben.send("LEAVE_GAME") if how == "leaves" else admin.send("KICK_PLAYER | Ben")
        assert len(of("CHOSEN", ben.until("PLAYER_LEFT | Ben"))) == (not has_answered)
    ann.until("PLAYER_LEFT | Ben")
    rest = ann.tell("GAME_CHOICE | ANNOUNCE_POWER_DOWN | 1")
    assert {status[0] for status in of("ROBOT_STATUS", rest)} == {"Ann"}
    assert (of("GAME_OVER", rest), of("TIMEOUT", rest)) == ([["Ann"]], [])
    assert verify_replay(REPLAYS / "G.arena").ok


def test_a_player_who_has_arrived_keeps_the_place_after_leaving(start_server):
    connect = start_server(rounds=2)
    players = {name: connect(name) for name in ("Ann", "Ben")}
    start(*players.values(), game="Chute | G")
    for kind in ("SPAWN_DIRECTION", "PROGRAMMING", "ANNOUNCE_POWER_DOWN"):
        for player in players.values():
            player.choose(kind, "1,0,2,3,4")
    [[first, second]] = of("GAME_PLAYERS", players["Ann"].heard)
    players[first].until(f"PLAYER_ARRIVED | {first}")
    assert f"PLAYER_LEFT | {first}" in players[first].tell("LEAVE_GAME")
    for kind in ("PROGRAMMING", "ANNOUNCE_POWER_DOWN"):
        players[second].choose(kind, "1,0,2,3,4")
    assert f"GAME_OVER | {first} | {second}" in players[second].tell()
    assert (REPLAYS / "Statictics for G.txt").read_text("utf-8").splitlines() == [
        f"1. {first} (test): nach 1 Zügen angekommen",
        f"2. {second} (test): 0 von 1 Checkpoints erreicht, nach 2 Zügen noch im Rennen",
    ]
    assert b'"crash":1' not in gzip.decompress((REPLAYS / "G.arena").read_bytes())


def test_launching_a_missing_or_empty_game_is_only_refused(start_server):
    admin = start_server()("Admin", admin=True)
    assert admin.tell("LAUNCH_GAME | G", "SET_UP_GAME | Cells | G", "LAUNCH_GAME | G") == [
        "GAME_NOT_FOUND | G",
        "GAME_CREATED | G",
        "MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE",
    ]


@pytest.mark.parametrize("kind", ["SPAWN_DIRECTION", "SPAWN_TILE"])
def test_both_spawn_prompts_get_the_larger_timeout(kind):
    assert Timeouts(0, 0, 0, 7000, 1).seconds(kind) == Timeouts(0, 0, 0, 1, 7000).seconds(kind) == 7


def test_refused_timeouts_change_nothing(start_server):
    ann = start_server()("Ann")
    before = ann.tell("CREATE_GAME | Cells | G", "GET_TIMEOUTS")[-1]
    assert ann.tell("SET_TIMEOUTS | 1 | -2 | 3 | 4 | 5", "GET_TIMEOUTS") == [
        "TIMEOUTS_MUST_NOT_BE_NEGATIVE",
        before,
    ]


def test_timeouts_of_zero_starve_nobody(start_server):
    connect = start_server(rounds=1_000_000)
    ann, ben = connect("Ann"), connect("Ben")
    ann.send("CREATE_GAME | Cells | G\nSET_TIMEOUTS | 0 | 0 | 0 | 0 | 0\nSTART_GAME")
    assert "TIMEOUT | Ann | SPAWN_DIRECTION" in ann.until("NEW_TURN | 3")
    assert ben.tell("GET_GAME | G")[-1] == "GAME | Cells | 1 | 3 | true | G"


def test_a_password_is_accepted_where_none_is_needed(start_server):
    assert start_server()().tell("INTRODUCE | x | anything")[-1] == "INTRODUCTION_SUCCESSFUL"


def test_a_seed_fixes_the_seats_and_the_random_choices(start_server):
    connect = start_server()
    ann, ben, cy = connect("Ann"), connect("Ben"), connect("Cy")

    def play(seed):
        ann.tell(f"CREATE_GAME | Cells | G | {seed}", "SET_TIMEOUTS | 0 | 0 | 0 | 0 | 0")
        for other in (ben, cy):
            other.tell("JOIN_GAME | G")
        ann.tell()
        ann.send("START_GAME")
        return ann.until("PLAYER_LEFT | Ann")

    games = [play(seed) for seed in (-7, -7, 1, 2, 3)]
    assert games[0] == games[1]
    assert len({game[1] for game in games}) > 1


def test_replays_are_listed_at_once_under_safe_and_distinct_names(start_server):
    ann = start_server()("Ann")
    for game in ("a/b:c", "nul", ".x", "a/b:c", "é" * 100):
        heard = ann.play_alone(game)
    start(ann, game="Cells | Abandoned")
    ann.tell("LEAVE_GAME")
    names = ["_nul.txt", "_x.txt", "a_b_c (2).txt", "a_b_c.txt", "é" * 75 + ".txt"]
    assert of("REPLAYS", ann.tell("LIST_REPLAYS")) == [names]
    assert len([*REPLAYS.iterdir()]) == 3 * len(names)
    replay = ann.ask(f"GET_REPLAY | {names[-1]}").removeprefix("REPLAY | ").split(" || ")
    assert replay[0] == "PLAYER_JOINED | Ann"
    assert replay[2:] == [line for line in heard[:-1] if not line.startswith(("CHOOSE", "TIMEOUT"))]


def test_the_documents_replay_names_have_colons_and_its_files_none(start_server):
    ann = start_server("documented")("Ann")
    ann.play_alone()
    [[name]] = of("REPLAYS", ann.tell("LIST_REPLAYS"))
    assert re.fullmatch(r"G \(\d\d\.\d\d\.\d\d \d\d:\d\d:\d\d\)", name)
    assert (REPLAYS / f"{name.replace(':', '.')}.txt").is_file()
    assert ann.ask(f"GET_REPLAY | {name}").startswith("REPLAYS | PLAYER_JOINED | Ann || ")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_old_replay_is_served_however_it_was_saved(start_server, encoding):
    REPLAYS.mkdir()
    (REPLAYS / "Old (1.2)").write_bytes("PLAYER_JOINED | Zoë\r\n\r\nGAME_OVER | ".encode(encoding))
    assert start_server()("Ann").tell("LIST_REPLAYS", "GET_REPLAY | Old (1.2)") == [
        "REPLAYS | Old (1.2)",
        "REPLAY | PLAYER_JOINED | Zoë || GAME_OVER | ",
    ]


@pytest.mark.parametrize("failing", ["folder", "__call__", "save"])
def test_a_game_ends_normally_if_its_replay_cannot_be_saved(
    start_server, caplog, monkeypatch, failing
):
    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    REPLAYS.touch() if failing == "folder" else monkeypatch.setattr(Recorder, failing, disk_full)
    assert start_server()("Ann").play_alone()[-2:] == ["GAME_OVER | Ann", "PLAYER_LEFT | Ann"]
    assert "the replay of G cannot be saved" in caplog.text


@pytest.mark.parametrize("name", ["", "../x", "a\\..", "PROGRAMMING", "x" * 101])
def test_a_name_that_would_do_harm_is_refused(start_server, name):
    ann = start_server()()
    heard = ann.tell(
        "INTRODUCE | x", f"REGISTER | {name}", "REGISTER | Ann", f"CREATE_GAME | Cells | {name}"
    )
    assert of("NAME_ALREADY_IN_USE", heard) == [[name], [name]]


def test_an_answer_passes_its_senders_waiting_chat(start_server, monkeypatch):
    monkeypatch.setattr(admission, "_BYTES_PER_SECOND", 1)
    ann = start_server()("Ann")
    monkeypatch.setattr(admission, "_BURST_SECONDS", 1000)
    start(ann)
    ann.send("\n".join(["SEND_GAME_MESSAGE | hi"] * 100))
    ann.choose("SPAWN_DIRECTION", 0)
    assert 0 < len(of("GAME_CHAT_MESSAGE", ann.until("NEW_TURN"))) < 10


def test_a_flood_of_chat_costs_only_the_flooder_its_connection(start_server, monkeypatch):
    connect = start_server()
    thinker, talker = connect("Thinker"), connect("Talker")
    chat = "SEND_PRIVATE_MESSAGE | Thinker | " + "x" * 60_000
    with monkeypatch.context() as patch:
        patch.setattr(admission, "_BURST_SECONDS", 1e9)
        for _ in range(4 * limits.UNSENT_BYTES // len(chat)):
            assert talker.ask(chat).startswith("PRIVATE_CHAT_MESSAGE")
    talker.send("\n".join([chat] * 20))
    assert talker.rest() == ["CONNECTION_CLOSED | Too many messages."]
    assert thinker.tell("LIST_PLAYERS")[-1] == "PLAYERS | Thinker"


@pytest.mark.parametrize("limit", ["_CATCH_UP_SECONDS", "_UNREAD_SECONDS"])
def test_a_client_that_never_reads_is_cut_off(start_server, monkeypatch, limit):
    monkeypatch.setattr(serving, "_CATCH_UP_SECONDS", 1000)
    monkeypatch.setattr(serving, limit, 0.05)
    connect = start_server()
    ann, non_reader = connect("Ann"), connect("Deaf")
    with contextlib.suppress(ConnectionError):
        non_reader.send("\n".join(["ECHO | " + "x" * 60_000] * 400))
    ann.until("PLAYER_DISCONNECTED | Deaf")


def test_a_client_that_reads_may_ask_for_more_than_its_backlog_holds(start_server, monkeypatch):
    monkeypatch.setattr(serving, "_CATCH_UP_SECONDS", 1000)
    monkeypatch.setattr(admission, "_BURST_SECONDS", 1e9)
    REPLAYS.mkdir()
    (REPLAYS / "Long").write_text("x" * limits.MB)
    assert len(start_server()("Ann").tell(*["GET_REPLAY | Long"] * 12)) == 12


def test_guessing_is_slowed_across_connections(start_server, monkeypatch):
    monkeypatch.setattr(admission, "_GUESS_SECONDS", 0.1)
    monkeypatch.setattr(admission, "_FIRST_TRY_BURST_SECONDS", 0.1)
    connect, began = start_server(password="secret"), time.perf_counter()
    for _ in range(5):
        assert connect().tell("INTRODUCE | x | wrong")[-1] == "SERVER_ACCESS_DENIED"
    assert time.perf_counter() - began >= 0.3


def test_a_guesser_does_not_hold_up_a_newcomer(start_server, monkeypatch):
    monkeypatch.setattr(admission, "_GUESS_SECONDS", 1000)
    monkeypatch.setattr(admission, "_FIRST_TRY_BURST_SECONDS", 1500)
    connect = start_server(password="secret")
    guesser = connect()
    guesser.send("\n".join(["INTRODUCE | x | wrong"] * 9))
    guesser.until("SERVER_ACCESS_DENIED")
    assert "REGISTRATION_SUCCESSFUL" in connect("Ann").heard


@pytest.mark.parametrize("limit", ["_REGISTER_SECONDS", "_CROWDED_REGISTER_SECONDS"])
def test_a_silent_socket_loses_its_place(start_server, monkeypatch, limit):
    connect = start_server(max_clients=2)
    ann = connect("Ann")
    with monkeypatch.context() as patch:
        patch.setattr(admission, limit, 0)
        silent = connect()
        silent.until("AWAITING_REGISTRATION")
        if limit == "_CROWDED_REGISTER_SECONDS":
            assert connect().read() == "WELCOME | Hi"
        assert silent.rest() == ["CONNECTION_CLOSED | You did not register in time."]
    assert ann.tell("LIST_PLAYERS") == ["PLAYERS | Ann"]


@pytest.fixture
def summoned(monkeypatch):
    """The names under which AIs were started. The test then plays their part."""
    names = []
    monkeypatch.setattr(AiLauncher, "summon", lambda *_, name, **__: names.append(name))
    return names


def test_an_ai_jar_gets_the_jar_dialect_while_others_get_the_documented_one(start_server, summoned):
    connect = start_server("documented", rounds=1)
    ann = connect("Ann")
    ann.tell("CREATE_GAME | Cells | G", "SET_TIMEOUTS | 0 | 0 | 0 | 0 | 0", "SUMMON_AI | Old | Bot")
    bot = connect(*summoned)
    bot.tell("JOIN_GAME | G")
    ann.send("START_GAME")
    assert {len(status) for status in of("ROBOT_STATUS", ann.until("GAME_OVER"))} == {10}
    assert {len(status) for status in of("ROBOT_STATUS", bot.rest())} == {11}
    assert bot.heard[-1] == "CONNECTION_CLOSED | Your game is over."


def test_summoning_is_bounded_and_leaves_no_ai_waiting(start_server, summoned):
    connect = start_server()
    ann = connect("Ann")
    ann.tell("CREATE_GAME | Cells | G")
    assert ann.tell(*(f"SUMMON_AI | Old | {name}" for name in ("Ann", "A", "A", "B", "C"))) == [
        "NAME_ALREADY_IN_USE | Ann",
        "NAME_ALREADY_IN_USE | A",
        "JOINING_FAILED | G",
    ]
    early, late = map(connect, summoned)
    early.tell("JOIN_GAME | G")
    ann.tell("LEAVE_GAME")
    late.send("JOIN_GAME | G")
    eventually(lambda: ann.tell("LIST_GAMES", "LIST_PLAYERS")[-2:] == ["GAMES | ", "PLAYERS | Ann"])
    for game in range(20):
        commands = (f"SUMMON_AI | Old | {game}{letter}" for letter in "ab")
        ann.tell(f"CREATE_GAME | Cells | {game}", *commands, "LEAVE_GAME")
    assert len(summoned) == 2 + 32
