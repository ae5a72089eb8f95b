"""A bad client gets an error or a closed connection, while a bystander's game goes on."""

import contextlib
import gzip
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from arena.core.replay.verification import verify_replay
from tests.games.roborally.server.documented_client import (
    Client,
    fill_game,
    of_type,
    parts,
    start,
    write_scenarios,
)
from tests.serving import PATIENCE, serve
from tests.support import arena_command, eventually

PASSWORD, ADMIN = "open-sesame", "root-of-all"


def register(server, name):
    return server.connect(Client).register(name, PASSWORD)


class Bystander:
    """Plays a game of its own, a turn at a time."""

    def __init__(self, server):
        self.client = register(server, "Bystander")
        start("Cells", "Aside", self.client)
        self.client.play(until="NEW_TURN")
        self._turn = 1

    def plays_on(self):
        self._turn += 1
        assert self.client.play(until="NEW_TURN") == f"NEW_TURN | {self._turn}"
        assert not of_type("TIMEOUT", self.client.heard)


@pytest.fixture(scope="module")
def guarded_server(tmp_path_factory):
    # One level down, so that a file which escapes from the replay folder is still found.
    folder = tmp_path_factory.mktemp("guarded") / "server"
    folder.mkdir()
    write_scenarios(folder / "scenario")
    with serve("roborally", "-x", PASSWORD, "-m", ADMIN, folder=folder) as server:
        server.folder = folder
        yield server


@pytest.fixture
def server(guarded_server):
    yield guarded_server
    guarded_server.hang_up()
    last = register(guarded_server, "Last")
    last.await_empty_server()
    last.send("CLOSE_CONNECTION")
    last.rest()


@pytest.fixture
def bystander(server):
    bystander = Bystander(server)
    yield bystander
    bystander.plays_on()


def finish(server, player):
    """Plays to the end, and checks both replays. Returns the arena's."""
    folder = server.folder / "replay"
    before = set(folder.glob("*.arena"))
    over = player.play()
    texts = [player.tell(f"GET_REPLAY | {name}")[0] for name in player.list("REPLAYS")]
    [started] = [line for line in player.heard if line.startswith("GAME_STARTED")]
    [text] = [text for text in texts if f"{started} ||" in text]
    assert over in text
    [replay] = eventually(lambda: set(folder.glob("*.arena")) - before)
    assert verify_replay(replay).ok
    return replay


@pytest.mark.usefixtures("bystander")
def test_invalid_bytes_are_unknown_messages(server):
    bad = register(server, "Bad")
    for line in (b"\xff\xfe\x00\x80", b"", b"\x1b[2J\x07", "ECHO | x".encode("utf-16")):
        assert parts(bad.ask(line))[0] == "UNKNOWN_MESSAGE"
    assert bad.ask(b"ECHO | caf\xe9") == "PRIVATE_CHAT_MESSAGE | Bad | Bad | caf\ufffd"


def test_chat_cannot_smuggle_in_a_line(server, bystander):
    # Java's readLine also ends a line at a carriage return, and Python's splitlines at more.
    register(server, "Bad").send("SEND_SERVER_MESSAGE | a\rGAME_OVER\x0bb\x85c\u2028d")
    assert len(bystander.client.play(until="SERVER_CHAT_MESSAGE").splitlines()) == 1


@pytest.mark.usefixtures("bystander")
@pytest.mark.parametrize("choice", ["9" * 5000, "-1", "²", "0," * 20_000, ","], ids=range(5))
def test_an_absurd_choice_is_replaced(server, choice):
    bad = register(server, "Bad")
    start("Cells", "G", bad)
    bad.prompt()
    assert "NEW_TURN | 1" in bad.tell(f"GAME_CHOICE | SPAWN_DIRECTION | {choice}")


def test_an_endless_line_ends_the_connection(server, bystander):
    bad = register(server, "Bad")
    bad.socket.sendall(b"ECHO | " + b"x" * 30_000)
    bystander.plays_on()
    with contextlib.suppress(ConnectionError):
        bad.socket.sendall(b"x" * 1_000_000)
    assert not of_type("PRIVATE_CHAT_MESSAGE", bad.rest())


@pytest.mark.parametrize("line", ["NONSENSE", "GET_SCENARIO | Showroom", "SEND_SERVER_MESSAGE | !"])
def test_a_flood_holds_up_nobody(server, bystander, line):
    bad = register(server, "Bad")
    bad.socket.setblocking(False)
    for _ in range(5):
        with contextlib.suppress(BlockingIOError, ConnectionError):
            bad.socket.send(f"{line}\n".encode() * 2000)
        bystander.plays_on()


def test_the_server_stops_reading_from_a_client_that_never_reads(server, bystander):
    non_reader = register(server, "Deaf")
    non_reader.socket.settimeout(0.2)
    # Each comes back in an error. A server that took them all would be holding 120 MB.
    with pytest.raises((TimeoutError, ConnectionError)):
        for _ in range(2000):
            non_reader.send("x" * 60_000)
    bystander.plays_on()


@pytest.mark.usefixtures("bystander")
def test_a_flooder_that_never_reads_is_cut_off(server):
    with contextlib.suppress(ConnectionError):
        register(server, "Deaf").send("\n".join(["SEND_PRIVATE_MESSAGE | Deaf | !"] * 20_000))
    ann = register(server, "Ann")
    eventually(lambda: ann.list("PLAYERS") == ["Ann", "Bystander"])


@pytest.mark.usefixtures("bystander")
def test_a_player_that_never_speaks_is_played_for(server):
    ann, silent = register(server, "Ann"), register(server, "Mute")
    fill_game("Corner", "Silence", ann, silent)
    ann.set_timeouts(20)
    ann.send("START_GAME")
    finish(server, ann)
    assert ["Mute", "PROGRAMMING"] in of_type("TIMEOUT", ann.heard)


@pytest.mark.usefixtures("bystander")
@pytest.mark.parametrize("state", ["connected", "mid-line", "introduced", "registered", "creator"])
def test_a_socket_dropped_in_the_lobby_leaves_nothing(server, state):
    bad = server.connect(Client)
    if state == "mid-line":
        bad.socket.sendall(b"INTRODUCE | te")
    elif state == "introduced":
        bad.introduce(PASSWORD)
    elif state != "connected":
        bad.register("Bad", PASSWORD)
    if state == "creator":
        fill_game("Cells", "G", bad)
    bad.close()
    ann = register(server, "Ann")
    eventually(lambda: ann.list("PLAYERS") == ["Ann", "Bystander"])
    assert ann.list("GAMES") == ["Aside"]


@pytest.mark.usefixtures("bystander")
@pytest.mark.parametrize("creator", [True, False])
@pytest.mark.parametrize("at", ["JOINED", "SPAWN_DIRECTION", "PROGRAMMING", "ANNOUNCE_POWER_DOWN"])
def test_a_game_goes_on_without_a_dropped_player(server, at, creator):
    ann, bad = register(server, "Ann"), register(server, "Bad")
    master, other = (bad, ann) if creator else (ann, bad)
    fill_game("Corner", f"{at} {creator}", master, other)

    def drop_at_the_prompt():
        while at not in (prompt := bad.prompt()):
            bad.answer(prompt)
        bad.close()

    if at == "JOINED":
        bad.close()
        ann.until("PLAYER_LEFT | Bad")
        ann.send("START_GAME")
        finish(server, ann)
    else:
        master.send("START_GAME")
        with ThreadPoolExecutor() as pool:
            dropped = pool.submit(drop_at_the_prompt)
            finish(server, ann)
            dropped.result()
    assert ["Bad"] in of_type("PLAYER_LEFT", ann.heard)
    assert of_type("GAME_OVER", ann.heard) == [["Ann"]]
    assert not of_type("TIMEOUT", ann.heard)


@pytest.mark.usefixtures("bystander")
def test_an_abandoned_game_leaves_no_replay(server):
    ann, bad = register(server, "Ann"), register(server, "Bad")
    start("Cells", "Abandoned", bad)
    bad.play(until="NEW_TURN | 2")
    bad.close()
    eventually(lambda: ann.tell("GET_GAME | Abandoned") == ["GAME_NOT_FOUND | Abandoned"])
    assert not list(server.folder.glob("replay/Abandoned*"))


@pytest.mark.usefixtures("bystander")
@pytest.mark.parametrize("name", ["../x", "..\\x", "..", "a/../../x", " ", "x" * 300], ids=range(6))
def test_an_impossible_name_is_refused(server, name):
    bad = server.connect(Client).introduce(PASSWORD)
    assert bad.ask(f"REGISTER | {name}") == "NAME_ALREADY_IN_USE"
    [answer] = register(server, "Bad").tell(f"CREATE_GAME | Corner | {name}")
    assert parts(answer) == ["NAME_ALREADY_IN_USE", name.strip()]


@pytest.mark.usefixtures("bystander")
@pytest.mark.parametrize("name", ["/x", "a\\b", ".x", "CON", 'a:b*?"<>', "é" * 40], ids=range(6))
def test_a_name_is_never_a_path(server, name):
    def outside():
        return {p for p in server.folder.parent.rglob("*") if "replay" not in p.parts[-2:]}

    before = outside()
    bad = register(server, name)
    start("Corner", name, bad)
    assert not set(finish(server, bad).name) & set('\\:*?"<>')
    assert outside() == before


@pytest.mark.usefixtures("bystander")
def test_only_replays_and_scenarios_are_served(server):
    bad = register(server, "Bad")
    for path in ("../server.log", "../scenario/cells.txt", server.folder / "server.log", "."):
        assert bad.tell(f"GET_REPLAY | {path}") == [f"REPLAY_NOT_FOUND | {path}"]
        assert bad.tell(f"GET_SCENARIO | {path}") == [f"SCENARIO_NOT_FOUND | {path}"]


def test_the_51st_connection_is_closed_until_one_leaves(server, bystander):
    silent = [server.connect(Client) for _ in range(49)]
    for client in silent:
        client.until("AWAITING_REGISTRATION")
    assert [parts(line)[0] for line in server.connect(Client).rest()] == ["CONNECTION_CLOSED"]
    bystander.plays_on()
    silent[0].send("CLOSE_CONNECTION")
    silent[0].rest()
    register(server, "Ann")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_tells_the_clients_and_keeps_finished_games():
    write_scenarios("scenario")
    with serve("roborally", "-x", PASSWORD) as server:
        playing, stranger, ann = Bystander(server).client, server.connect(), register(server, "Ann")
        start("Corner", "Done", ann)
        ann.play()
        server.interrupt()
        for client in (playing, stranger, ann):
            assert parts(client.rest()[-1])[0] == "CONNECTION_CLOSED"
        server.hang_up()
        assert server.process.wait(PATIENCE) == 0
    [replay] = Path("replay").glob("*.arena")
    assert arena_command("verify", replay).returncode == 0
    [text] = set(Path("replay").iterdir()) - {replay}
    assert text.read_text("utf-8").splitlines()[-1] == "GAME_OVER | Ann"


def test_guessing_is_slowed_and_no_password_is_written_down():
    write_scenarios("scenario")
    with serve("roborally", "-x", PASSWORD, "-m", ADMIN, "--statistics") as server:
        bystander, ann = Bystander(server), register(server, "Ann")
        ann.known |= {"ADMIN_PRIVILEGES_GRANTED", "ADMIN_PRIVILEGES_DENIED"}
        assert ann.tell(f"REQUEST_ADMIN_PRIVILEGES | {ADMIN}") == ["ADMIN_PRIVILEGES_GRANTED"]
        start("Corner", "G", ann)
        ann.play()

        outsider, insider = server.connect(), register(server, "Insider")
        insider.known = ann.known
        outsider.until("AWAITING_REGISTRATION")

        def guess_thrice(client, guess):
            began = time.monotonic()
            assert all(client.ask(guess).endswith("_DENIED") for _ in range(3))
            return time.monotonic() - began

        guesses = [f"INTRODUCE | x | {PASSWORD}?", f"REQUEST_ADMIN_PRIVILEGES | {ADMIN}?"]
        with ThreadPoolExecutor() as pool:
            seconds = pool.map(guess_thrice, (outsider, insider), guesses)
            bystander.plays_on()
            # A lower bound, which a slow machine only makes easier to meet.
            assert min(seconds) > 0.4
    files = [path for path in Path().rglob("*") if path.is_file()]
    assert {".log", ".arena"} <= {path.suffix for path in files}
    for path in files:
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".arena" else path.read_bytes()
        assert PASSWORD.encode() not in data
        assert ADMIN.encode() not in data
