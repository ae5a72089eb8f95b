"""Measures the RoboRally server over TCP: turns per second, and many games at once."""

import re
import selectors
import socket
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from time import perf_counter

from arena.transports.net.connection import LOOPBACK
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference
from benchmarks.matches import yard
from benchmarks.measure import bare_tcp_round_trip, served

_SEATS = 4
_CROWD_GAMES = 50
_CROWD_TIMEOUT_MS = 1000  # the shortest time limit of magross/RoboRally's server
_TIMEOUT_SECONDS = 120
_RELEVANT_LINE = re.compile(
    rb"^(?:CHOOSE \| ([A-Z_]+) \| (\d)|(NEW_TURN|TIMEOUT|GAME_OVER) )", re.M
)


def figures(bench: Bench) -> Iterator[Figure]:
    (bench.scratch / "scenario").mkdir()
    (bench.scratch / "scenario" / "yard.txt").write_text(yard(seats=_SEATS), "utf-8")
    names = map("game{}".format, count())
    for dialect in ("documented", "jar"):
        with served("roborally", bench.scratch, "--dialect", dialect) as (port, _):
            bare, turn = bench.medians(bare_tcp_round_trip, partial(_per_turn, port, names))
        what = f"RoboRally, four clients, `{dialect}` dialect"
        yield Figure(f"{what}: turns", 1 / turn, "/s")
        yield Figure(f"{what}: a turn", turn, "µs", Reference("TCP round trip", bare))
    yield from _crowd(bench.scratch, bench.sized(_CROWD_GAMES))


class _Client:
    """Takes the first options at once, never powers down, and parses nothing it does not need."""

    def __init__(self, port: int, name: str) -> None:
        self.socket = socket.create_connection((LOOPBACK, port), _TIMEOUT_SECONDS)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.seen: Counter[bytes] = Counter()
        self._partial = b""
        self.ask(f"INTRODUCE | benchmark\nREGISTER | {name}", b"REGISTRATION_SUCCESSFUL")

    def ask(self, line: str, awaited: bytes) -> None:
        self.socket.sendall(f"{line}\n".encode())
        while awaited not in self._lines():
            pass

    def react(self) -> None:
        for prompt, picks, news in _RELEVANT_LINE.findall(self._lines()):
            self.seen[prompt or news] += 1
            if prompt and picks != b"0":
                choice = b"1" if b"POWER" in prompt else b"0,1,2,3,4"[: 2 * int(picks) - 1]
                self.socket.sendall(b"GAME_CHOICE | %s | %s\n" % (prompt, choice))

    def _lines(self) -> bytes:
        data = self.socket.recv(1 << 16)
        assert data, "the server closed the connection"
        lines, _, self._partial = (self._partial + data).rpartition(b"\n")
        return lines


def _fill_game(port: int, game: str) -> list[_Client]:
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
            ready = selector.select(_TIMEOUT_SECONDS)
            assert ready, "the server fell silent"
            for key, _ in ready:
                key.data.react()
                if key.data.seen[b"GAME_OVER"]:
                    selector.unregister(key.fileobj)
                    key.data.socket.close()
            yield


def _per_turn(port: int, names: Iterator[str]) -> float:
    """The time per turn, counting everything from START_GAME to GAME_OVER."""
    clients = _fill_game(port, next(names))
    started = perf_counter()
    for _ in _play([clients]):
        pass
    seconds, turns = perf_counter() - started, clients[0].seen[b"NEW_TURN"]
    programs = sum(client.seen[b"PROGRAMMING"] for client in clients)
    assert programs >= 0.9 * _SEATS * turns, "too few robots survived for a fair figure"
    return seconds / turns


def _crowd(scratch: Path, game_count: int) -> Iterator[Figure]:
    size = game_count * _SEATS
    with served("roborally", scratch, "--connections", str(size)) as (port, meter):
        games = [_fill_game(port, f"crowd{number}") for number in range(game_count)]
        for master, *_ in games:
            master.ask("SET_TIMEOUTS" + f" | {_CROWD_TIMEOUT_MS}" * 5, b"TIMEOUTS |")
        started = perf_counter()
        peak = max(meter.memory_info().rss for _ in _play(games))
        seconds = perf_counter() - started
    seen = sum((master.seen for master, *_ in games), Counter[bytes]())
    what = f"RoboRally, {size} clients in {game_count} games"
    yield Figure(f"{what}: turns", seen[b"NEW_TURN"] / seconds, "/s")
    yield Figure(f"{what}: false timeouts at {_CROWD_TIMEOUT_MS} ms", seen[b"TIMEOUT"])
    yield Figure(f"{what}: the server's process", peak, "MB")
