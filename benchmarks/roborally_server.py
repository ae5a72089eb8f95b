"""The RoboRally server over TCP: turns a second, and many games at once."""

import re
import selectors
import socket
from collections import Counter
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from statistics import median
from time import perf_counter

from arena.transports.connection import LOOPBACK
from benchmarks.measure import Figure, bare_tcp_round_trip, served

_SEATS = 4
_REPEATS = 5
_CROWD_GAMES = 50
_CROWD_TIMEOUT_MS = 1000  # the shortest time limit that the original has
_PATIENCE = 120
_OF_NOTE = re.compile(rb"^(?:CHOOSE \| ([A-Z_]+) \| (\d)|(NEW_TURN|TIMEOUT|GAME_OVER) )", re.M)


def figures(scratch: Path) -> Iterator[Figure]:
    (scratch / "scenario").mkdir()
    (scratch / "scenario" / "yard.txt").write_text(_yard())
    for dialect in ("documented", "jar"):
        with served("roborally", scratch, "--dialect", dialect) as (port, _):
            # Interleaved, so that a busy moment slows the baseline as much as the server.
            runs = [(bare_tcp_round_trip(), _per_turn(port, f"g{n}")) for n in range(_REPEATS)]
        bare, turn = (median(column) for column in zip(*runs, strict=True))
        yield Figure("bare TCP round trip", 1e6 * bare, "us")
        yield Figure(
            f"four instant clients, {dialect} dialect: turns", 1 / turn, "/s", at_least=300
        )
        yield Figure("  a turn against the round trip", turn / bare, "x")
    yield from _crowd(scratch)


def _yard() -> str:
    """A walled 12 x 16 board, rich in repairs, whose checkpoint is shut in: games last."""
    floor = cycle(["U", "Ce", "U", "Gl", "U", "En", "U", "Cs", "U", "Gr", "U", "Ew", "_"])
    placed = {(2, 2): "SP1", (9, 4): "SP2", (3, 11): "SP3", (8, 13): "SP4", (6, 8): "CP1"}

    def field(x: int, y: int) -> str:
        centre = placed.get((x, y)) or next(floor)
        edges = (y == 0, x == 11, y == 15, x == 0)
        return f"{centre}[{' '.join('W' if edge or centre == 'CP1' else '_' for edge in edges)}]"

    rows = "\n".join(" ".join(field(x, y) for x in range(12)) for y in range(16))
    return (
        "Name: Yard\nDescription: Endless.\nAuthor: Benchmarks\nMin. Players: 1\n"
        f"Max. Players: {_SEATS}\nDifficulty: Easy\nLength: Long\nCourse:\n{rows}\n"
    )


class _Client:
    """Takes the first options at once, never powers down, and parses nothing it does not need."""

    def __init__(self, port: int, name: str) -> None:
        self.socket = socket.create_connection((LOOPBACK, port), _PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.seen: Counter[bytes] = Counter()
        self._partial = b""
        self.ask(f"INTRODUCE | benchmark\nREGISTER | {name}", b"REGISTRATION_SUCCESSFUL")

    def ask(self, line: str, awaited: bytes) -> None:
        self.socket.sendall(f"{line}\n".encode())
        while awaited not in self._lines():
            pass

    def react(self) -> None:
        for prompt, picks, news in _OF_NOTE.findall(self._lines()):
            self.seen[prompt or news] += 1
            if prompt and picks != b"0":
                choice = b"1" if b"POWER" in prompt else b"0,1,2,3,4"[: 2 * int(picks) - 1]
                self.socket.sendall(b"GAME_CHOICE | %s | %s\n" % (prompt, choice))

    def _lines(self) -> bytes:
        data = self.socket.recv(1 << 16)
        assert data, "the server closed the connection"
        lines, _, self._partial = (self._partial + data).rpartition(b"\n")
        return lines


def _gather(port: int, game: str) -> list[_Client]:
    master, *others = clients = [_Client(port, f"{game}-{seat}") for seat in range(_SEATS)]
    master.ask(f"CREATE_GAME | Yard | {game}", f"GAME_CREATED | {game}".encode())
    for other in others:
        other.ask(f"JOIN_GAME | {game}", b"PLAYER_JOINED")
    return clients


def _play(games: list[list[_Client]]) -> Iterator[None]:
    """Starts the games and plays them to the end, pausing after each batch of answers."""
    with selectors.DefaultSelector() as selector:
        for clients in games:
            for client in clients:
                selector.register(client.socket, selectors.EVENT_READ, client)
            clients[0].socket.sendall(b"START_GAME\n")
        while selector.get_map():
            ready = selector.select(_PATIENCE)
            assert ready, "the server fell silent"
            for key, _ in ready:
                key.data.react()
                if key.data.seen[b"GAME_OVER"]:
                    selector.unregister(key.fileobj)
                    key.data.socket.close()
            yield


def _per_turn(port: int, game: str) -> float:
    """Everything from START_GAME to GAME_OVER counts."""
    clients = _gather(port, game)
    started = perf_counter()
    for _ in _play([clients]):
        pass
    seconds, turns = perf_counter() - started, clients[0].seen[b"NEW_TURN"]
    programs = sum(client.seen[b"PROGRAMMING"] for client in clients)
    assert programs >= 0.9 * _SEATS * turns, "too few robots survived for a fair figure"
    return seconds / turns


def _crowd(scratch: Path) -> Iterator[Figure]:
    size = _CROWD_GAMES * _SEATS
    with served("roborally", scratch, "--connections", str(size)) as (port, meter):
        games = [_gather(port, f"crowd{number}") for number in range(_CROWD_GAMES)]
        for master, *_ in games:
            master.ask("SET_TIMEOUTS" + f" | {_CROWD_TIMEOUT_MS}" * 5, b"TIMEOUTS |")
        started = perf_counter()
        peak = max(meter.memory_info().rss for _ in _play(games))
        seconds = perf_counter() - started
    seen = sum((master.seen for master, *_ in games), Counter[bytes]())
    what = f"{size} clients in {_CROWD_GAMES} games"
    yield Figure(f"{what}: turns", seen[b"NEW_TURN"] / seconds, "/s")
    yield Figure(f"{what}: false timeouts at {_CROWD_TIMEOUT_MS} ms", seen[b"TIMEOUT"], "", 0)
    yield Figure(f"{what}: the server's process", peak / 1e6, "MB", 300)
